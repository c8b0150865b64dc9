import { isDeepStrictEqual } from 'node:util';
import { listOf, quote } from '../../common/text.js';
import { fileAndLine } from '../../govern/analysis/edits.js';
import type { Change } from '../../govern/analysis/types.js';
import { committed } from './apply.js';
import type { Project } from './project.js';

type CheckEntry = Project['check'][number];

/** Whether an entry checks all that another did, and for the same request. */
function keeps(now: CheckEntry, before: CheckEntry): boolean {
  if ('feed' in now || 'feed' in before) return isDeepStrictEqual(before, { ...now, place: before.place });
  return (
    isDeepStrictEqual(now.request, before.request) &&
    before.files.every((pattern) => now.files.includes(pattern)) &&
    now.exclude.every((pattern) => before.exclude.includes(pattern))
  );
}

/**
 * The edits to a project file since a commit that may hold a text to fewer rules. No comparison of the graphs can show
 * these, so each counts as looser, unproven, for every brand.
 */
export async function projectChanges(project: Project, rev: string, brands: string[], at: string): Promise<Change[]> {
  const before = await committed(project, rev);
  if (!before) return [];
  const edits = before.check
    .filter((entry) => !project.check.some((now) => keeps(now, entry)))
    .map((entry) => {
      const paths = ('feed' in entry ? [entry.feed] : entry.files).map((path) => quote(path, 300));
      const what = `the \`check\` entry for ${listOf(paths, 'and')} is changed or gone`;
      return { what, line: fileAndLine(entry.place).line, removed: true, request: entry.request };
    });
  if (!isDeepStrictEqual(before.request ?? {}, project.request ?? {}))
    edits.push({ what: 'the default `request` is changed', line: 1, removed: false, request: before.request ?? {} });

  const { file } = project;
  return edits.flatMap(({ what, line, removed, request }) =>
    brands.map((brand): Change => ({
      kind: 'project-changed',
      direction: 'looser',
      proven: false,
      brand,
      subject: what,
      message: `${what}, which may be looser`,
      where: 'the requests that the project file makes',
      request: { ...request, brand, at },
      node: file,
      file,
      line,
      removed,
    })),
  );
}
