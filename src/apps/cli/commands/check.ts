import { unique } from '../../../common/collections.js';
import { exitStatusOf } from '../../../common/diagnostics/diagnostic.js';
import { BrandgraphError } from '../../../common/errors.js';
import { count, quote } from '../../../common/text.js';
import type { Project } from '../../../graph/project/project.js';
import { feedJob } from '../check/feed-job.js';
import { filesJob } from '../check/files-job.js';
import { fixFiles } from '../check/fixing.js';
import { sumOf, type CheckJob, type JobFlags, type JobOutcome } from '../check/job.js';
import { isTextPiped } from '../check/piped.js';
import { filesIn, resultOf } from '../check/result.js';
import { textJob } from '../check/text-job.js';
import { withGraph, type LoadFlags } from '../loading.js';
import { requestOf, type RequestFlags } from '../request.js';
import { resultWriter, type ResultFlags } from '../results.js';
import type { Terminal } from '../terminal.js';
import { listTexts } from '../texts.js';

interface CheckFlags extends JobFlags, LoadFlags, RequestFlags, ResultFlags<'text' | 'json'> {
  readonly text?: string;
  readonly file?: string[];
  readonly feed?: string[];
  readonly column?: Record<string, string[]>;
}

const refuse = (message: string) => new BrandgraphError('bad-argument', message);

/** The project whose entries are to be checked, which is when the command is given nothing else. */
async function projectToCheck(flags: CheckFlags, terminal: Terminal): Promise<Project | undefined> {
  const { project, hasOwnPaths, text, file, feed, column, fix } = flags;
  if (!project?.check.length || hasOwnPaths || text !== undefined || file || feed || column) return undefined;
  if (fix || !(await isTextPiped(terminal))) return project;
  terminal.warn(
    `standard input is checked in place of the entries of ${quote(project.file, 300)}; for those, run with \`< /dev/null\``,
  );
  return undefined;
}

async function jobsOf(paths: readonly string[], flags: CheckFlags): Promise<CheckJob[]> {
  const given = flags.file ?? (flags.text === undefined && !flags.feed ? ['-'] : []);
  if (flags.column && !flags.feed) throw refuse('--column names the columns of a feed, so give one with --feed');
  if (flags.fix && flags.feed)
    throw refuse('--fix cannot rewrite a feed, which the next export would undo; --format csv lists what to change');
  if (given.includes('-') && (paths.includes('-') || (!flags.file && process.stdin.isTTY)))
    throw refuse('give the text to check with --text or --file, or pipe it in while the graph comes from files');
  if (flags.fix && (!flags.file || given.includes('-')))
    throw refuse('--fix rewrites files, so name those with --file');
  const request = requestOf(flags);
  const jobs: CheckJob[] = [];
  if (flags.text !== undefined) jobs.push(textJob(flags.text, request));
  if (given.length > 0) jobs.push(filesJob(await listTexts(given), request, !flags.file));
  for (const feed of flags.feed ?? []) jobs.push(feedJob(feed, request, flags.column));
  return jobs;
}

export async function action(paths: string[], flags: CheckFlags, terminal: Terminal): Promise<number> {
  if (flags.dryRun && !flags.fix) throw refuse('--dry-run shows what --fix would change, so give both');
  if (flags.dryRun && flags.format !== 'text') throw refuse('--dry-run prints a diff, so it takes no other --format');
  const write = resultWriter(flags, terminal);
  const project = await projectToCheck(flags, terminal);
  const jobs = project
    ? await (await import('../check/entries.js')).entryJobs(project, requestOf(flags), terminal)
    : await jobsOf(paths, flags);
  const { outcome, preview } = await withGraph(paths, flags, terminal, async (graph) => {
    const fixing = flags.fix ? await fixFiles(jobs, { graph, flags, terminal }) : undefined;
    const outcomes: JobOutcome[] = fixing ? [fixing.outcome] : [];
    for (const job of jobs) outcomes.push(await job({ graph, flags, terminal }));
    return { outcome: sumOf(outcomes), preview: fixing?.preview };
  });
  if (flags.file && filesIn(outcome) === 0)
    throw refuse(
      "--file leads only to the brand's own files, or to files with no translation or other text, so nothing was checked",
    );

  if (flags.format !== 'json') outcome.warnings.forEach(terminal.warn);
  const warnings = unique([...terminal.warnings, ...outcome.warnings]);
  const { run, formats } = resultOf(
    { ...outcome, warnings },
    {
      countsFiles: Boolean(project ?? flags.file),
      fix: flags.fix && !preview,
    },
  );
  if (!preview) return write(run, formats);
  // No file has changed, so the report and the exit status are those of a plain check.
  await terminal.result(preview.diff);
  terminal.streams.stderr.write(formats.text());
  terminal.message(`--fix would replace ${count(preview.count, 'match', 'matches')}`);
  return exitStatusOf(run);
}
