import { groupBy } from '../../../common/collections.js';
import { BrandgraphError } from '../../../common/errors.js';
import { listOf, quote } from '../../../common/text.js';
import type { FilesEntry, Project } from '../../../graph/project/project.js';
import { replacedBy, withDefaults } from '../../../resolve/defaults.js';
import type { BrandRequest } from '../../../resolve/types.js';
import type { Terminal } from '../terminal.js';
import { filesOf } from './entry-files.js';
import { feedJob } from './feed-job.js';
import { filesJob } from './files-job.js';
import type { CheckJob, JobOutcome } from './job.js';

// The jobs for the `check` entries of a project file. The graph adds the default request to each.

type WithFlags = (request: BrandRequest) => BrandRequest;

/** The same job with another way to run, keeping whatever else the job carries. */
const changed = (job: CheckJob, run: CheckJob): CheckJob => Object.assign(run, job);

function failAt(place: string) {
  return (error: unknown): never => {
    if (!(error instanceof BrandgraphError)) throw error;
    throw new BrandgraphError(error.code, `${place}: ${error.message}`, { cause: error });
  };
}

/** Gives a filter that drops each match which an earlier entry has reported in the same file. */
function withoutRepeats(): (outcome: JobOutcome) => JobOutcome {
  const reported = new Set<string>();
  return ({ matches = [], diagnostics = [], ...rest }) => {
    const keys = matches.map((match) => JSON.stringify(match));
    const isNew = keys.map((key) => !reported.has(key));
    for (const key of keys) reported.add(key);
    return {
      ...rest,
      matches: matches.filter((_, at) => isNew[at]),
      diagnostics: diagnostics.filter((_, at) => isNew[at]),
    };
  };
}

/** One job for each request that the entry's paths give. */
async function filesJobs(entry: FilesEntry, projectFile: string, withFlags: WithFlags, terminal: Terminal) {
  const listings = await filesOf(entry, projectFile, terminal.warn);
  return listings.flatMap((listed) => {
    const groups = [...groupBy(listed.files, ({ parts }) => JSON.stringify(parts)).values()];
    let checked = 0;
    return groups.map((files, index) => {
      const request = withFlags({ ...entry.request, ...files[0]?.parts });
      const job = filesJob({ files, skipped: index === 0 ? listed.skipped : [] }, request);
      return changed(job, async (context) => {
        const outcome = await job(context);
        checked += outcome.files?.length ?? 0;
        if (checked === 0 && index === groups.length - 1)
          throw new BrandgraphError(
            'bad-argument',
            '`files` leads only to files that are skipped, so nothing was checked',
          );
        return outcome;
      });
    });
  });
}

export async function entryJobs(project: Project, flagged: BrandRequest, terminal: Terminal): Promise<CheckJob[]> {
  const jobs: CheckJob[] = [];
  const onlyNew = withoutRepeats();
  for (const entry of project.check) {
    const replaced = new Set<string>();
    const withFlags: WithFlags = (request) => {
      for (const name of replacedBy(flagged, request)) replaced.add(quote(name));
      return withDefaults(flagged, request);
    };
    const fail = failAt(entry.place);
    if ('feed' in entry) {
      const job = feedJob(entry.feed, withFlags(entry.request), entry.columns);
      jobs.push((context) => job(context).catch(fail));
    } else {
      // A warning about a request is of use only with the entry that made the request.
      const placed = ({ warnings = [], ...rest }: JobOutcome) => ({
        ...rest,
        warnings: warnings.map((warning) => `${entry.place}: ${warning}`),
      });
      for (const job of await filesJobs(entry, project.file, withFlags, terminal).catch(fail))
        jobs.push(changed(job, (context) => job(context).then(onlyNew, fail).then(placed)));
    }
    if (replaced.size > 0)
      terminal.warn(`${entry.place}: the flags replace this entry's ${listOf([...replaced], 'and')}`);
  }
  return jobs;
}
