import { Malformed, entriesOf, fieldsIn, flagIn, readSettings, textIn } from '../../load/read/settings.js';
import type { SourceFile } from '../../load/read/source.js';
import { itemsOf, type Tree } from '../../load/read/syntax/tree.js';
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

export function readTests(name: string, content: string | Uint8Array): Promise<BrandTest[]> {
  return readSettings(name, content, 'bad-test', (trees, file) =>
    trees.flatMap(itemsOf).map((tree) => testIn(tree, file)),
  );
}
