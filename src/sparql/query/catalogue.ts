import { readFile, readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Query as Syntax } from 'sparqljs';
import { isObject, memoize, type JsonObject } from '../../common/collections.js';
import { BrandgraphError, causeOf } from '../../common/errors.js';
import { packagePath } from '../../common/files.js';
import { closest, quote } from '../../common/text.js';
import { decode } from '../../load/read/files/decode.js';
import { cannotRead } from '../../load/read/files/inputs.js';
import { FIELD_NAMES, REQUEST_FLAGS, kindOfField } from '../../rules/request-fields.js';
import { irisIn, parseQuery, variablesIn } from './parse.js';
import { markTables, type TableName } from './tables.js';

export interface Parameter {
  readonly name: string;
  readonly required: boolean;
  /** `iri`, `string`, a language tag after `@`, or the name of an XSD datatype. */
  readonly type: string;
  /** Its variable in the query, without the `?`. */
  readonly variable: string;
}

export interface SavedQuery {
  readonly name: string;
  readonly summary: string;
  readonly text: string;
  readonly syntax: Syntax;
  readonly parameters: readonly Parameter[];
  /** The `#+` lines, which are YAML. */
  readonly metadata: JsonObject;
  /** Its empty VALUES blocks that are filled for a request. */
  readonly tables: readonly TableName[];
  /** The IRIs that it names. */
  readonly iris: ReadonlySet<string>;
  /** Whether it comes with brandgraph. */
  readonly isBuiltIn: boolean;
}

const PARAMETER =
  /^(_{1,2})([A-Za-z]\w*?)(?:_(iri|integer|number|decimal|boolean|literal)|_xsd_(\w+)|_(en|de|es|fr|it|ja|nl|pt|zh))?$/;

/** The fields of a request that a query takes. An alias reaches it among `facets`, and a product by its GTIN. */
export const QUERY_FIELDS = FIELD_NAMES.filter((name) => kindOfField(name) !== 'alias' && name !== 'product');

/** A query about a request takes these whether or not it has a variable for them. */
const OF_REQUEST = [
  '_brand_iri',
  '__at',
  ...QUERY_FIELDS.filter((name) => !['brand', 'at', 'context', ...REQUEST_FLAGS].includes(name)).map(
    (name) => `__${name}`,
  ),
  '__allCategories_boolean',
];
const OF_SELECTION = ['__context_iri', '__onlySelected_boolean', '__strict_boolean'];

export async function compile(name: string, text: string, origin: string): Promise<SavedQuery> {
  const { text: marked, tables } = markTables(text);
  const syntax = parseQuery(marked, origin);
  const metadata = await metadataOf(text, origin);
  const selects = metadata.context === 'selected' || tables.includes('layers');
  const own = variablesIn(syntax);
  const isOwn = (variable: string) =>
    [...own].some((other) => PARAMETER.exec(other)?.[2] === PARAMETER.exec(variable)?.[2]);
  const facets = [
    ...(selects || tables.includes('fits') || tables.includes('categories') ? OF_REQUEST : []),
    ...(selects ? OF_SELECTION : []),
  ].filter((variable) => !isOwn(variable));
  const parameters = [...own, ...facets].flatMap((variable): Parameter[] => {
    const [, marks, parameter, suffix, datatype, language] = PARAMETER.exec(variable) ?? [];
    if (!parameter) return [];
    const type = language
      ? `@${language}`
      : parameter === 'at'
        ? 'dateTime'
        : (datatype ?? { number: 'decimal', literal: 'string' }[suffix ?? ''] ?? suffix ?? 'string');
    return [{ name: parameter, required: marks === '_', type, variable }];
  });
  parameters.sort((a, b) => Number(b.required) - Number(a.required));
  return {
    name,
    summary: typeof metadata.summary === 'string' ? metadata.summary : '',
    text,
    syntax,
    parameters,
    metadata,
    tables,
    iris: irisIn(syntax),
    isBuiltIn: false,
  };
}

async function metadataOf(text: string, origin: string): Promise<JsonObject> {
  const marked = text
    .split(/\r?\n/)
    .flatMap((line, index) => (line.startsWith('#+') ? [{ line, number: index + 1 }] : []));
  const lines = marked.map(({ line }) => line.replace(/^#\+ ?/, ''));
  // One-line entries are taken as typed: that forgives a colon in a summary, and spares loading a YAML parser.
  const entries = lines.map((line) => /^(\w+):\s+([^\s"'[{|>].*)$/.exec(line));
  if (entries.every((entry) => entry !== null))
    return Object.fromEntries(entries.map(([, key = '', value = '']) => [key, value.trim()]));
  try {
    const quoted = lines.map((line) =>
      line.replace(
        /^(summary|description):\s+([^\s"'|>].*: .*)$/,
        (_, key: string, value: string) => `${key}: ${JSON.stringify(value)}`,
      ),
    );
    const metadata: unknown = (await import('yaml')).parse(quoted.join('\n'), { schema: 'failsafe' });
    return isObject(metadata) ? metadata : {};
  } catch (error) {
    // The parser counts only the `#+` lines.
    const [, cause = '', line = '1'] = /^(.*?)(?: at line (\d+), column.*)?$/m.exec(causeOf(error)) ?? [];
    const { number } = marked[Number(line) - 1] ?? marked.at(-1) ?? { number: 1 };
    throw new BrandgraphError('bad-query', `${origin}:${number}: the \`#+\` lines are not valid YAML: ${cause}`);
  }
}

export async function readQuery(path: string): Promise<SavedQuery> {
  const bytes = await readFile(path).catch((error: unknown) => Promise.reject(cannotRead(path, error)));
  return compile(basename(path).replace(/\.(?:rq|sparql)$/i, ''), (await decode(bytes)).text, path);
}

/** The saved queries: ours, and the user's own. A query is parsed when it is first asked for. */
export class Catalogue {
  private constructor(private readonly paths: ReadonlyMap<string, string>) {}

  static async open(folders: readonly string[] = []): Promise<Catalogue> {
    const paths = new Map<string, string>();
    for (const folder of [packagePath('queries'), ...folders]) {
      const files = await readdir(folder).catch((error: unknown) => Promise.reject(cannotRead(folder, error)));
      for (const file of files.sort()) {
        const name = /^([^.].*)\.(?:rq|sparql)$/i.exec(file)?.[1];
        if (!name) continue;
        // Reports and the dashboard rely on the built-in queries' columns.
        if (paths.has(name))
          throw new BrandgraphError(
            'bad-argument',
            `${quote(join(folder, file), 300)} has the name of another saved query; rename it`,
          );
        paths.set(name, join(folder, file));
      }
    }
    return new Catalogue(paths);
  }

  has(name: string): boolean {
    return this.paths.has(name);
  }

  /** Reading and parsing a query for each use would double the time of a small one. */
  private readonly load = memoize(async (path: string): Promise<SavedQuery> => ({
    ...(await readQuery(path)),
    isBuiltIn: dirname(path) === packagePath('queries'),
  }));

  get(name: string): Promise<SavedQuery> {
    const path = this.paths.get(name);
    if (path) return this.load(path);
    const meant = closest(name, this.paths.keys(), 3);
    return Promise.reject(
      new BrandgraphError(
        'unknown-name',
        `there is no saved query ${quote(name)}; ${meant ? `did you mean ${quote(meant)}?` : '`brandgraph queries` lists them'}`,
      ),
    );
  }

  all(): Promise<SavedQuery[]> {
    return Promise.all([...this.paths.keys()].map((name) => this.get(name)));
  }
}

export function describeQuery({ name, summary, parameters }: SavedQuery) {
  return {
    name,
    summary,
    parameters: parameters.map((parameter) => ({
      name: parameter.name,
      required: parameter.required && parameter.name !== 'at',
      type: parameter.type,
    })),
  };
}
