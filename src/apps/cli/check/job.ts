import type { Match } from '../../../check/check.js';
import type { FailOn } from '../../../check/diagnostics.js';
import type { DocumentFormat } from '../../../check/documents/read.js';
import type { FeedMatch, FeedSummary } from '../../../check/feed/types.js';
import type { Diagnostic } from '../../../common/diagnostics/diagnostic.js';
import type { LoadedGraph } from '../../../graph/graph.js';
import { runnableRequirementsOf, runnableTermsOf } from '../../../resolve/term-rules.js';
import type { BrandRequest } from '../../../resolve/types.js';
import type { Terminal } from '../terminal.js';
import type { TextFile } from '../texts.js';

// A run of `check` is a list of jobs. Each has its own request, and their outcomes add up to one result.

/** The flags that hold for every job of a run. */
export interface JobFlags {
  readonly as?: DocumentFormat;
  readonly forms?: boolean;
  readonly fix?: boolean;
  readonly dryRun?: boolean;
  readonly failOn: FailOn;
}

export interface JobContext {
  readonly graph: LoadedGraph;
  readonly flags: JobFlags;
  readonly terminal: Terminal;
}

export interface CheckJob {
  (context: JobContext): Promise<JobOutcome>;
  /** The files that `--fix` may rewrite before the job runs, and the request whose rules hold for them. */
  readonly documents?: { readonly files: readonly TextFile[]; readonly request: BrandRequest };
}

/** Whatever is left out counts as none. */
export interface JobOutcome {
  readonly matches?: readonly ((Match | FeedMatch) & { readonly file?: string })[];
  readonly feeds?: readonly FeedSummary[];
  readonly diagnostics?: readonly Diagnostic[];
  /** The files that were checked, as the diagnostics name them. */
  readonly files?: readonly string[];
  /** The files that were passed over. */
  readonly skipped?: readonly string[];
  readonly suppressed?: number;
  readonly fixed?: number;
  readonly warnings?: readonly string[];
  /** How many rules of each kind were in force. */
  readonly terms?: number;
  readonly requirements?: number;
  readonly categoriesLeftOut?: number;
}

export function sumOf(outcomes: readonly JobOutcome[]): Required<JobOutcome> {
  type Count = {
    [Key in keyof JobOutcome]-?: JobOutcome[Key] extends number | undefined ? Key : never;
  }[keyof JobOutcome];
  const total = (key: Count) => outcomes.reduce((sum, outcome) => sum + (outcome[key] ?? 0), 0);
  // Jobs share most of their rules, so a sum would count those many times.
  const most = (key: Count) => outcomes.reduce((largest, outcome) => Math.max(largest, outcome[key] ?? 0), 0);
  const files = new Set(outcomes.flatMap(({ files = [] }) => files));
  return {
    matches: outcomes.flatMap(({ matches = [] }) => matches),
    feeds: outcomes.flatMap(({ feeds = [] }) => feeds),
    diagnostics: outcomes.flatMap(({ diagnostics = [] }) => diagnostics),
    files: [...files],
    skipped: [...new Set(outcomes.flatMap(({ skipped = [] }) => skipped))].filter((name) => !files.has(name)).sort(),
    suppressed: total('suppressed'),
    fixed: total('fixed'),
    warnings: [...new Set(outcomes.flatMap(({ warnings = [] }) => warnings))],
    terms: most('terms'),
    requirements: most('requirements'),
    categoriesLeftOut: most('categoriesLeftOut'),
  };
}

/** The rules in force for a request. `outcome` is what a job reports about them, once it has used them. */
export async function rulesFor(request: BrandRequest, { graph, flags }: JobContext) {
  const config = await graph.resolve(request);
  const terms = runnableTermsOf(config, 'check', flags.forms);
  const required = runnableRequirementsOf(config, flags.forms);
  const outcome = (): JobOutcome => ({
    warnings: [...config.warnings, ...terms.matcher.warnings, ...required.matcher.warnings],
    terms: config.vocabulary.prohibited.length,
    requirements: required.isEmpty ? 0 : required.entries.length,
    categoriesLeftOut: config.explanation.categoriesLeftOut,
  });
  return { config, terms, required, outcome };
}
