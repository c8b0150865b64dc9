import { resolve } from 'node:path';
import { BrandgraphError } from '../../common/errors.js';
import { nearestRepository } from '../../common/repository-paths.js';
import type { Input } from '../../load/read/files/inputs.js';
import { localStoreOf } from '../sources.js';
import type { LoadOptions, ProjectOptions } from '../types.js';
import type { Project } from './project.js';

/** The files that make up a graph. */
export interface GraphFiles {
  readonly paths: readonly string[];
  readonly vocab?: readonly string[];
  readonly taxonomy?: readonly string[];
}

/** The project file as a commit has it, if there is a commit and it has one. */
export async function committed({ file }: Project, rev: string | undefined): Promise<Project | undefined> {
  if (rev === undefined || !nearestRepository(resolve(file))) return undefined;
  return (await import('./read.js')).readProjectAt(file, rev);
}

/**
 * The project with its graph and its default request as a commit has them. With today's list of files, a comparison would miss the rules
 * of a file that was taken off it.
 */
export async function projectAt(project: Project, rev: string | undefined): Promise<Project> {
  const then = await committed(project, rev);
  return then
    ? {
        ...project,
        graph: then.graph ?? project.graph,
        vocab: then.vocab,
        taxonomy: then.taxonomy,
        request: then.request,
      }
    : project;
}

/** A graph on a server was read and validated when it was pushed, so the files for that play no part. */
export const forStore = ({ file, queries, request, check }: Project): Project => ({ file, queries, request, check });

/** The inputs and options with the project file of `config` filled in. `readsFiles` holds even where `store` is a server. */
export async function withConfig<Options extends LoadOptions & Pick<ProjectOptions, 'shapes'>>(
  inputs: readonly Input[],
  options: Options,
  { readsFiles = false } = {},
): Promise<[readonly Input[], Options & ProjectOptions]> {
  if (options.config === undefined) return [inputs, options];
  if (typeof options.config !== 'string')
    throw new BrandgraphError('bad-argument', '`config` is the path of a project file');
  const read = await (await import('./read.js')).readProject(options.config);
  const project = readsFiles || localStoreOf(options.store) ? await projectAt(read, options.rev) : forStore(read);
  const {
    vocab = project.vocab,
    taxonomy = project.taxonomy,
    queries = project.queries,
    shapes = project.shapes,
  } = options;
  return [
    inputs.length > 0 ? inputs : (project.graph ?? []),
    { ...options, vocab, taxonomy, queries, shapes, projectFile: project.file, defaultRequest: project.request },
  ];
}
