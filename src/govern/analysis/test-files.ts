import { BrandgraphError } from '../../common/errors.js';
import { closest, listOf, quote } from '../../common/text.js';
import { decode } from '../../load/read/files/decode.js';
import { SourceFile, Unreadable } from '../../load/read/source.js';
import { isScalar, itemsOf, type MappingEntry, type Tree } from '../../load/read/syntax/tree.js';
import { parseYaml } from '../../load/read/syntax/yaml.js';
import { kindOfField } from '../../rules/request-fields.js';
import type { BrandRequest } from '../../resolve/types.js';

/** What a test expects. Names are as written. */
export interface Expectation {
  mandatory?: string[];
  policies?: string[];
  without?: string[];
  prohibits?: string[];
  /** Texts that get a warning, and no error. */
  warns?: string[];
  allows?: string[];
  /** Null for none. */
  context?: string | null;
  passed?: boolean;
  rows?: number;
  answer?: boolean;
}

export interface BrandTest {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly expect: Expectation;
  request?: BrandRequest;
  for?: BrandRequest & { readonly from?: string; readonly until?: string };
  text?: string;
  query?: string;
  params?: Record<string, string>;
}

const KEYS = ['name', 'for', 'request', 'text', 'query', 'params', 'expect'];
const LISTS = ['mandatory', 'policies', 'without', 'prohibits', 'warns', 'allows'] as const;
const OF_REQUESTS = [...LISTS, 'context', 'passed'];
const OF_QUERIES = ['rows', 'answer'];

class Malformed extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

function entriesOf(tree: Tree, what: string, known?: readonly string[]): MappingEntry[] {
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
function textIn(tree: Tree, key: string): string {
  if (isScalar(tree) && tree.kind !== 'null') return tree.text;
  throw new Malformed(tree.offset, `${quote(key)} takes a text`);
}

function flagIn(tree: Tree, key: string): boolean {
  const text = textIn(tree, key).toLowerCase();
  if (text !== 'true' && text !== 'false') throw new Malformed(tree.offset, `${quote(key)} is true or false`);
  return text === 'true';
}

function fieldsIn(tree: Tree, what: string): Record<string, unknown> {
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

function expectationIn(tree: Tree, known: readonly string[]): Expectation {
  const expect: Expectation = {};
  for (const { key, value } of entriesOf(tree, '`expect`', known)) {
    const list = LISTS.find((name) => name === key);
    if (list) {
      if (itemsOf(value).length > 0) expect[list] = itemsOf(value).map((item) => textIn(item, key));
    } else if (key === 'context') expect.context = value.kind === 'null' ? null : textIn(value, key);
    else if (key === 'passed' || key === 'answer') expect[key] = flagIn(value, key);
    else if (/^\d+$/.test(textIn(value, key))) expect.rows = Number(textIn(value, key));
    else throw new Malformed(value.offset, '`rows` takes a whole number');
  }
  if (Object.keys(expect).length === 0)
    throw new Malformed(tree.offset, 'the test expects nothing, so it could not fail');
  return expect;
}

function testIn(tree: Tree, file: SourceFile): BrandTest {
  const given = new Map(entriesOf(tree, 'a test', KEYS).map(({ key, value }) => [key, value]));
  const need = (isMet: boolean, message: string) => {
    if (!isMet) throw new Malformed(tree.offset, message);
  };
  need(given.has('name') && given.has('expect'), 'a test needs a `name` and `expect`');
  need(
    ['for', 'request', 'query'].filter((key) => given.has(key)).length === 1,
    'a test needs one of `for`, `request` and `query`',
  );
  const test: BrandTest = {
    name: textIn(given.get('name') as Tree, 'name'),
    file: file.name,
    line: file.locate(tree.offset).line,
    expect: expectationIn(given.get('expect') as Tree, given.has('query') ? OF_QUERIES : OF_REQUESTS),
  };
  for (const [key, value] of given) {
    if (key === 'for' || key === 'request' || key === 'params') Object.assign(test, { [key]: fieldsIn(value, key) });
    else if (key === 'text' || key === 'query') test[key] = textIn(value, key);
  }
  need((test.text === undefined) === (test.expect.passed === undefined), '`text` and `passed` go together');
  need(!test.params || test.query !== undefined, '`params` goes with `query`');
  return test;
}

export async function readTests(name: string, content: string | Uint8Array): Promise<BrandTest[]> {
  const file = new SourceFile(name, (await decode(content)).text);
  try {
    // A `#` or `&` that YAML takes for its own would cut a text short, and the test might then pass.
    const trees = parseYaml(file.text, (code, offset, message) => {
      if (code === 'yaml-comment' || code === 'yaml-marker') throw new Malformed(offset, `${message}; quote the value`);
    });
    return trees.flatMap(itemsOf).map((tree) => testIn(tree, file));
  } catch (error) {
    if (!(error instanceof Malformed || error instanceof Unreadable)) throw error;
    throw new BrandgraphError('bad-test', `${name}:${file.locate(error.offset).line}: ${error.message}`);
  }
}
