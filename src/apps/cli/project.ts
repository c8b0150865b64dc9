import { resolve } from 'node:path';
import type { Command } from 'commander';
import { listOf, quote } from '../../common/text.js';
import { findProjectFile, type Project } from '../../graph/project/project.js';
import type { LoadFlags } from './loading.js';
import type { Terminal } from './terminal.js';

const LISTS = ['shapes', 'vocab', 'queries', 'taxonomy'] as const;

const asSet = (paths: readonly string[]) => [...new Set(paths.map((path) => resolve(path)))].sort().join('\0');

function describe(project: Project, key: (typeof LISTS)[number] | 'request'): string {
  if (key !== 'request') return quote(key);
  const { facets, ...named } = project.request ?? {};
  const fields = Object.entries({ ...named, ...facets }).map(([name, value]) => `${name}: ${String(value)}`);
  return `\`request\` (${fields.join(', ')})`;
}

/**
 * A command's arguments and flags, with the project file's settings in place of those that were not given. `further`
 * names the keys that the command uses without having a flag for them.
 */
export async function withProject(
  command: Command,
  further: readonly ('shapes' | 'request')[],
  terminal: Terminal,
): Promise<[string[], LoadFlags]> {
  const flags = command.opts<LoadFlags & { base?: string }>();
  const file = flags.config ?? findProjectFile('.');
  if (file === undefined || file === false) return [command.args, flags];
  const { readProject } = await import('../../graph/project/read.js');
  const { localStoreOf } = await import('../../graph/sources.js');
  const { forStore, projectAt } = await import('../../graph/project/apply.js');

  const pathsAt = command.registeredArguments.findIndex(({ variadic }) => variadic);
  const given = pathsAt === -1 ? [] : command.args.slice(pathsAt);
  const isStored = !localStoreOf(flags.store) && command.name() !== 'push';
  const read = await readProject(file);
  const project = isStored ? forStore(read) : await projectAt(read, flags.rev);
  const hasFlag = (key: string) => command.options.some((option) => option.name() === key);
  const uses = (key: string) => hasFlag(key) || further.some((other) => other === key);
  const taken = LISTS.filter((key) => uses(key) && flags[key] === undefined);

  // Without `--base`, the two paths of `diff` are the old and the new graph.
  const comparesPaths = command.name() === 'diff' && flags.base === undefined;
  const takesGraph = pathsAt !== -1 && given.length === 0 && !comparesPaths;
  const isOwnGraph = !isStored && !comparesPaths && (given.length === 0 || asSet(given) === asSet(project.graph ?? []));
  const applied = [
    ...taken.filter((key) => project[key]?.length),
    ...(uses('request') && Object.keys(project.request ?? {}).length > 0 ? (['request'] as const) : []),
  ];
  if (!isOwnGraph && flags.config === undefined && applied.length > 0)
    terminal.warn(
      `this is not the \`graph\` of ${quote(file, 300)}, but it gets that file's ${listOf(
        applied.map((key) => describe(project, key)),
        'and',
      )}; --no-config leaves the file out`,
    );
  if (isStored && uses('shapes') && read.shapes?.length)
    terminal.warn(
      `a store holds the findings from its push, so the \`shapes\` of ${quote(file, 300)} were not run again`,
    );

  const filled = {
    ...flags,
    ...Object.fromEntries(taken.map((key) => [key, project[key]])),
    project,
    hasOwnPaths: given.length > 0,
  };
  const args = takesGraph ? [...command.args, ...(project.graph ?? [])] : command.args;
  if (flags.base === undefined || isStored) return [args, filled];
  const base = await projectAt(read, flags.base);
  const baseFiles = {
    paths: takesGraph ? (base.graph ?? []) : given,
    vocab: flags.vocab ?? base.vocab ?? [],
    taxonomy: flags.taxonomy ?? base.taxonomy ?? [],
  };
  return [args, { ...filled, baseFiles }];
}
