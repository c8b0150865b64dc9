import { unique, type Frozen } from '../common/collections.js';
import { BrandgraphError } from '../common/errors.js';
import { readRequirement } from '../load/read/requirements.js';
import type { Hit } from '../rules/text/kind.js';
import { Matcher } from '../rules/text/matcher.js';
import { severityOf, type RuleSeverity } from '../rules/text/severity.js';
import { decidingDetailsOf, detailsOf, isRequiring, kindOf, type TermRule } from '../rules/text/terms.js';
import { assertConfig } from './assert-config.js';
import type { BrandConfig, MergedTerm } from './types.js';

/** What each source says of a term. */
export function rulesOf(entry: Frozen<MergedTerm>): readonly (TermRule & { readonly source: string })[] {
  const { term, rules, sources } = entry;
  return rules ?? sources.map((source) => ({ term, ...detailsOf(entry), source }));
}

type ProhibitedEntries = BrandConfig['vocabulary']['prohibited'];

/** One place in a text, and one prohibited term. */
export interface Occurrence {
  readonly entry: ProhibitedEntries[number];
  readonly start: number;
  readonly end: number;
  readonly isExact: boolean;
  /** The strictest that any of its sources gives it there. */
  readonly severity: RuleSeverity;
  /** The sources that prohibit it there. */
  readonly sources: readonly string[];
}

/** The prohibited terms of a resolution, or its requirements, ready to be searched for. */
export class Terms {
  readonly matcher: Matcher;
  /** The first rule that cannot run. */
  readonly broken: ProhibitedEntries[number] | undefined;
  private readonly rules: Pick<Occurrence, 'entry' | 'severity' | 'sources'>[] = [];

  constructor(
    readonly entries: ProhibitedEntries,
    language: string | undefined,
    forms: boolean,
  ) {
    const stated = entries.flatMap((entry): readonly TermRule[] => {
      if (!entry.rules) this.rules.push({ entry, severity: severityOf(entry), sources: entry.sources });
      for (const rule of entry.rules ?? [])
        this.rules.push({ entry, severity: severityOf(rule), sources: [rule.source] });
      return entry.rules ?? [entry];
    });
    this.matcher = new Matcher(stated, { language, forms });
    this.broken = entries.find((entry) => kindOf(entry).faultOf?.(entry));
  }

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  /** Joins the hits of one term's several sources. */
  occurrences(hits: readonly Hit[]): Occurrence[] {
    const found: Occurrence[] = [];
    for (const { rule, start, end, isExact } of hits) {
      const { entry, severity, sources } = this.rules[rule] as Terms['rules'][number];
      const last = found.at(-1);
      if (last?.entry === entry && last.start === start && last.end === end)
        found[found.length - 1] = {
          ...last,
          severity: last.severity === 'error' ? 'error' : severity,
          sources: unique([...last.sources, ...sources]),
        };
      else found.push({ entry, start, end, isExact, severity, sources });
    }
    return found;
  }
}

/** Without it, a check of a short reply against 100 terms takes 70 times as long. */
const known = new WeakMap<
  ProhibitedEntries,
  { readonly content: readonly unknown[]; readonly ready: Map<string, Terms> }
>();

/** All that decides what is found, as values that compare with `===`. */
function contentOf(entries: ProhibitedEntries): unknown[] {
  return entries.flatMap((entry) => [entry, entry.term, JSON.stringify(entry.rules ?? decidingDetailsOf(entry))]);
}

const MAX_LANGUAGES = 32;

export function termsOf(config: BrandConfig, caller: string, forms = false): Terms {
  assertConfig(config, caller);
  return compiled(config.vocabulary.prohibited, config, forms);
}

function compiled(entries: ProhibitedEntries, config: BrandConfig, forms: boolean): Terms {
  // A resolution that came through JSON is not frozen, and may have been changed since the last check.
  const content = Object.isFrozen(entries) ? [] : contentOf(entries);
  let kept = known.get(entries);
  const isCurrent = kept?.content.length === content.length && content.every((one, at) => one === kept?.content[at]);
  if (!kept || !isCurrent || kept.ready.size > MAX_LANGUAGES)
    known.set(entries, (kept = { content, ready: new Map() }));
  const language = (config as Partial<BrandConfig>).request?.facets.language?.replace(/-.*/, '');
  const key = `${forms} ${language}`;
  let terms = kept.ready.get(key);
  if (!terms) kept.ready.set(key, (terms = new Terms(entries, language, forms)));
  return terms;
}

/** The rule may be hidden from models, so only its place is named. */
const cannotRun = (what: string, { locations }: ProhibitedEntries[number]) =>
  new BrandgraphError(
    'bad-rule',
    `${what} at ${locations.join(', ')} cannot run, so nothing was checked; \`brandgraph validate\` says why`,
  );

/** The terms for a check, which must not pass a text that one of its rules never saw. */
export function runnableTermsOf(config: BrandConfig, caller: string, forms = false): Terms {
  const terms = termsOf(config, caller, forms);
  if (terms.broken) throw cannotRun('a pattern', terms.broken);
  return terms;
}

/** A resolution from an earlier release has no `requirements`, but it has the `mustDos` that state them. */
export function requirementsIn(config: BrandConfig): BrandConfig['requirements'] {
  const { requirements, brand, verbals = [], policies = [], effective } = config as Partial<BrandConfig>;
  if (requirements) return requirements;
  const ofLayers = (effective?.verbal.mustDos ?? []).map((written) => ({
    written,
    node: verbals.find(({ mustDos }) => mustDos?.includes(written)) ?? brand,
  }));
  const ofPolicies = policies.flatMap((node) => (node.mustDos ?? []).map((written) => ({ written, node })));
  return [...ofLayers, ...ofPolicies].flatMap(({ written, node }) => {
    const read = readRequirement(written);
    if (!read) return [];
    const locations = [`${node?.location?.file}:${node?.location?.line}`];
    return { kind: 'broken', term: written, ...read.rule, sources: [node?.id ?? ''], locations };
  });
}

/** The requirements for a check. One of a kind that is not known here cannot run either. */
export function runnableRequirementsOf(config: BrandConfig, forms = false): Terms {
  const entries = requirementsIn(config);
  const broken = entries.find((entry) => !isRequiring(entry));
  if (broken) throw cannotRun('a rule in `mustDos`', broken);
  return compiled(entries, config, forms);
}
