import { BrandgraphError } from '../../common/errors.js';
import { closest, listOf, quote } from '../../common/text.js';
import { kindOfField } from '../../rules/request-fields.js';
import { decode } from './files/decode.js';
import { SourceFile, Unreadable } from './source.js';
import { isScalar, type MappingEntry, type Tree } from './syntax/tree.js';
import { parseYaml } from './syntax/yaml.js';

// Reads brandgraph's own YAML files, which are tests and the project file. Nothing in them is mended or passed over.

export class Malformed extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

export function entriesOf(tree: Tree, what: string, known?: readonly string[]): MappingEntry[] {
  if (tree.kind !== 'map') throw new Malformed(tree.offset, `${what} must have keys and values`);
  const seen = new Set<string>();
  for (const { key, offset } of tree.entries) {
    if (seen.has(key)) throw new Malformed(offset, `${quote(key)} is given twice`);
    seen.add(key);
    if (!known || known.includes(key)) continue;
    const meant = closest(key, known);
    throw new Malformed(
      offset,
      `${what} has no key ${quote(key)}; ${meant ? `did you mean ${quote(meant)}?` : `it takes ${listOf(known, 'and')}`}`,
    );
  }
  return tree.entries;
}

/** As it was typed, so that `NO` stays Norway and a GTIN keeps its zeros. */
export function textIn(tree: Tree, key: string): string {
  if (isScalar(tree) && tree.kind !== 'null') return tree.text;
  throw new Malformed(tree.offset, `${quote(key)} takes a text`);
}

export function flagIn(tree: Tree, key: string): boolean {
  const text = textIn(tree, key).toLowerCase();
  if (text !== 'true' && text !== 'false') throw new Malformed(tree.offset, `${quote(key)} is true or false`);
  return text === 'true';
}

export function fieldsIn(tree: Tree, what: string): Record<string, unknown> {
  return Object.fromEntries(
    entriesOf(tree, quote(what)).map(({ key, value }) => [
      key,
      key === 'facets' && value.kind === 'map'
        ? fieldsIn(value, key)
        : kindOfField(key) === 'flag'
          ? flagIn(value, key)
          : textIn(value, key),
    ]),
  );
}

/** Gives the file's documents to `read`. What that finds `Malformed` becomes an error with the file and the line. */
export async function readSettings<T>(
  name: string,
  content: string | Uint8Array,
  code: BrandgraphError['code'],
  read: (documents: Tree[], file: SourceFile) => T,
): Promise<T> {
  const file = new SourceFile(name, (await decode(content)).text);
  try {
    // A `#` or `&` that YAML takes for its own would cut a text short, and a check might then pass.
    const documents = parseYaml(file.text, (found, offset, message) => {
      if (found === 'yaml-comment' || found === 'yaml-marker')
        throw new Malformed(offset, `${message}; quote the value`);
    });
    return read(documents, file);
  } catch (error) {
    if (!(error instanceof Malformed || error instanceof Unreadable)) throw error;
    throw new BrandgraphError(code, `${name}:${file.locate(error.offset).line}: ${error.message}`);
  }
}
