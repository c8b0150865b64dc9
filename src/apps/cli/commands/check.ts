import { BrandgraphError } from '../../../common/errors.js';
import { writeWhole } from '../../../common/files.js';
import { quote } from '../../../common/text.js';
import type { Project } from '../../../graph/project/project.js';
import { feedJob } from '../check/feed-job.js';
import { filesJob } from '../check/files-job.js';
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
  const write = resultWriter(flags, terminal);
  const project = await projectToCheck(flags, terminal);
  const jobs = project
    ? await (await import('../check/entries.js')).entryJobs(project, requestOf(flags), terminal)
    : await jobsOf(paths, flags);
  const outcome = await withGraph(paths, flags, terminal, async (graph) => {
    const outcomes: JobOutcome[] = [];
    for (const job of jobs) outcomes.push(await job({ graph, flags, terminal }));
    return sumOf(outcomes);
  });
  if (flags.file && filesIn(outcome) === 0)
    throw refuse("--file leads only to the brand's own files, so nothing was checked");
  // Files are written last, so that one which cannot be read leaves all as they were.
  for (const [path, bytes] of outcome.rewritten) await writeWhole(path, bytes);

  if (flags.format !== 'json') outcome.warnings.forEach(terminal.warn);
  const { run, formats } = resultOf(outcome, { countsFiles: Boolean(project ?? flags.file), fix: flags.fix });
  return write(run, formats);
}
