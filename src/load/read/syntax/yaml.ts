import {
  CST,
  Composer,
  Lexer,
  Parser,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Document,
  type ParsedNode,
  type Scalar as YamlScalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { quote, uncapitalised } from '../../../common/text.js';
import { deepYamlLine } from './depth.js';
import { MAX_DEPTH, Unreadable, tooDeep, type Reporter } from '../source.js';
import { itemsOf, type MappingEntry, type Scalar, type Tree } from './tree.js';
import { doubleQuotedText } from './yaml-quoted.js';

/** The library holds several objects for each line of a text. */
const MAX_TEXT_LINES = 1_000_000;
/** A longer text in double quotes is read apart from the document. Otherwise 10 MB of it take 1.8 times as long. */
const LONG_QUOTE = 256;

/** How much aliases may add to a document, in values; 32 characters of text count as one value. */
const MAX_ALIAS_VALUES = 1_000_000;

/** One tree for each document in the text. */
export function parseYaml(text: string, report: Reporter): Tree[] {
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  const quoted = new Map<number, string>();
  return [...composer.compose(tokenize(text, report, quoted))].flatMap((document) => {
    const error = document.errors.find((candidate) => !startsWithAt(candidate, text));
    if (error) throw new Unreadable('syntax', error.pos[0], ...explain(error, text));
    const tree = toTree(document, text, report, quoted);
    return tree.kind === 'null' ? [] : [tree];
  });
}

/** Refuses a long text that is too deep somewhere, by parsing only the part that looks it. */
export function checkYamlDepth(text: string): void {
  const deep = deepYamlLine(text);
  if (!deep) return;
  const { start, outerLines } = deep;
  try {
    Array.from(tokenize(outerLines + text.slice(start, start + 2 ** 16), () => undefined));
  } catch (error) {
    if (error instanceof Unreadable && error.code === 'limit')
      throw tooDeep(start + Math.max(0, error.offset - outerLines.length));
  }
}

const CHECK_QUOTES = 'check the quotes and the indentation here';
const NO_BREAK_SPACE = [
  'YAML does not take a no-break space (U+00A0) for a space',
  'replace it with a plain space',
] as const;
/** After these a value is complete, so a comment can be no part of it. */
const ENDS_VALUE = [
  'single-quoted-scalar',
  'double-quoted-scalar',
  'flow-seq-end',
  'flow-map-end',
  'block-scalar-header',
];

function checkLines(lexeme: string, offset: number): void {
  for (let lines = 0, at = lexeme.indexOf('\n'); at >= 0; at = lexeme.indexOf('\n', at + 1))
    if ((lines += 1) > MAX_TEXT_LINES)
      throw new Unreadable(
        'limit',
        offset,
        `a YAML text has more than the limit of ${MAX_TEXT_LINES.toLocaleString('en')} lines`,
        'shorten it, or write the file as JSON',
      );
}

/** Notes the text of a scalar in `quoted`, and gives a scalar of the same length that costs the parser nothing. */
function standIn(lexeme: string, offset: number, quoted: Map<number, string>): string {
  const text = doubleQuotedText(lexeme, (at, message) => {
    throw new Unreadable('syntax', offset + at, uncapitalised(message), CHECK_QUOTES);
  });
  quoted.set(offset, text);
  return `'${(lexeme.includes('\n') ? 'x\n' : '').padEnd(lexeme.length - 2, 'x')}'`;
}

/**
 * Drives the lexer by hand, to stop at the limits and to see the comments that swallow a value. `quoted` gets the long
 * texts in double quotes, by offset.
 */
function* tokenize(text: string, report: Reporter, quoted?: Map<number, string>): Generator<CST.Token> {
  const parser = new Parser();
  /** The type of the last token on this line. */
  let before: string | undefined;
  let isText = false;
  for (const lexeme of new Lexer().lex(text)) {
    const { offset, stack } = parser;
    const type: string | null = isText ? 'text' : CST.tokenType(lexeme);
    if (type === 'comment' && /^#[^\s#]/.test(lexeme) && before && !ENDS_VALUE.includes(before)) {
      report(
        'yaml-comment',
        offset,
        `YAML reads ${quote(lexeme)} as a comment, so it is not part of the value`,
        'put the whole value in quotes',
      );
    }
    // Text copied from a web page is indented with these, which would move its keys to another node unseen.
    if (type === 'text' && !before && /^-?\u00a0/.test(lexeme) && stack.at(-1)?.type !== 'block-scalar')
      throw new Unreadable('syntax', offset, ...NO_BREAK_SPACE);
    isText = type === 'scalar';
    if (lexeme.endsWith('\n')) before = undefined;
    else if (type && lexeme && !['space', 'scalar', 'doc-mode', 'doc-start'].includes(type)) before = type;

    if (lexeme.length > MAX_TEXT_LINES) checkLines(lexeme, offset);
    const isLong = quoted && type === 'double-quoted-scalar' && lexeme.length > LONG_QUOTE;
    yield* parser.next(isLong ? standIn(lexeme, offset, quoted) : lexeme);
    if (stack.length > MAX_DEPTH && stack.filter((token) => CST.isCollection(token)).length > MAX_DEPTH)
      throw tooDeep(offset);
  }
  yield* parser.end();
}

/** YAML reserves `@`, but Brando's documentation writes `@id:` unquoted, and the parser reads that as meant. */
function startsWithAt(error: YAMLError, text: string): boolean {
  return error.code === 'BAD_SCALAR_START' && text[error.pos[0]] === '@';
}

function explain({ code, message, pos }: YAMLError, text: string): readonly [message: string, help?: string] {
  if (/^.*:\u00a0/.test(text.slice(pos[0], pos[0] + 200))) return NO_BREAK_SPACE;
  switch (code) {
    case 'BLOCK_AS_IMPLICIT_KEY':
      return [
        'a value holds `: `, or the next line is indented too far',
        'put the value in quotes, or line up the keys',
      ];
    case 'TAB_AS_INDENT':
      return ['YAML does not allow a tab as indentation', 'indent with spaces'];
    case 'MULTILINE_IMPLICIT_KEY':
      return ['this line is neither a key with a colon nor a list item', 'check its colon and its indentation'];
    default:
      return [uncapitalised(message), CHECK_QUOTES];
  }
}

interface Anchor {
  readonly tree: Tree;
  readonly weight: number;
  readonly height: number;
}

function toTree(document: Document.Parsed, text: string, report: Reporter, quoted: ReadonlyMap<number, string>): Tree {
  const anchors = new Map<string, Anchor>();
  const unusedAnchors = new Map<string, number>();
  let [weight, aliased, deepest] = [0, 0, 0];

  function follow(name: string, offset: number, depth: number): Tree {
    const anchor = anchors.get(name);
    if (!anchor)
      throw new Unreadable(
        'syntax',
        offset,
        `YAML reads ${quote(`*${name}`)} as an alias, but no anchor before it has that name`,
        'put the value in quotes',
      );
    unusedAnchors.delete(name);
    weight += anchor.weight;
    aliased += anchor.weight;
    deepest = Math.max(deepest, depth + anchor.height);
    if (aliased > MAX_ALIAS_VALUES)
      throw new Unreadable(
        'limit',
        offset,
        `YAML aliases expand past the limit of ${MAX_ALIAS_VALUES.toLocaleString('en')} values`,
      );
    if (deepest > MAX_DEPTH) throw tooDeep(offset);
    return anchor.tree;
  }

  function convert(node: ParsedNode | null, fallbackOffset: number, depth: number): Tree {
    if (!node) return { kind: 'null', offset: fallbackOffset, text: '' };
    const offset = node.range[0];
    if (isAlias(node)) return follow(node.source, offset, depth);
    if (node.tag && !node.tag.startsWith('tag:yaml.org'))
      report('yaml-marker', offset, `YAML reads ${quote(node.tag)} as a tag, so it is not part of the value`);
    const [weightBefore, deepestBefore] = [weight, deepest];
    deepest = depth + (isScalar(node) ? 0 : 1);
    if (deepest > MAX_DEPTH) throw tooDeep(offset);
    if (isScalar(node) && node.type === 'QUOTE_SINGLE') node.source = quoted.get(offset) ?? node.source;
    weight += 1 + (isScalar(node) ? node.source.length / 32 : 0);
    let tree: Tree;
    if (isMap(node))
      tree = { kind: 'map', offset, entries: entriesOf(node, depth + 1), sentence: sentenceOf(node, text) };
    else if (isSeq(node))
      tree = { kind: 'list', offset, items: node.items.map((item) => convert(item, offset, depth + 1)) };
    else tree = scalarOf(node);
    if (node.anchor) {
      anchors.set(node.anchor, { tree, weight: weight - weightBefore, height: deepest - depth });
      if (isScalar(node)) unusedAnchors.set(node.anchor, offset);
    }
    deepest = Math.max(deepest, deepestBefore);
    return tree;
  }

  function entriesOf(map: YAMLMap.Parsed, depth: number): MappingEntry[] {
    const entries = map.items.map((pair) => {
      const key = convert(pair.key, map.range[0], depth);
      if (key.kind === 'list' || key.kind === 'map')
        throw new Unreadable(
          'syntax',
          key.offset,
          'a key must be plain text',
          'put text that starts with `{` or `[` in quotes',
        );
      return { key: key.text, offset: key.offset, value: convert(pair.value, key.offset, depth) };
    });
    const isMerge = ({ key, value }: MappingEntry) =>
      key === '<<' && itemsOf(value).every((item) => item.kind === 'map');
    if (!entries.some(isMerge)) return entries;
    const taken = new Set(entries.map((entry) => entry.key));
    return entries.flatMap((entry) =>
      isMerge(entry)
        ? itemsOf(entry.value).flatMap((item) =>
            item.kind === 'map' ? item.entries.filter(({ key }) => !taken.has(key) && taken.add(key)) : [],
          )
        : [entry],
    );
  }

  const tree = convert(document.contents, 0, 0);
  for (const [name, offset] of unusedAnchors)
    report('yaml-marker', offset, `YAML reads ${quote(`&${name}`)} as an anchor, so it is not part of the value`);
  return tree;
}

/** Only what JSON would also write as a number is one, so that `007` and `0x1F` stay as they were typed. */
function scalarOf(node: YamlScalar.Parsed): Scalar {
  const [offset] = node.range;
  const text = node.source;
  if (node.type === 'BLOCK_FOLDED' || node.type === 'BLOCK_LITERAL')
    return { kind: 'string', offset, text: text.trimEnd() };
  if (node.type !== 'PLAIN' || node.tag?.endsWith(':str')) return { kind: 'string', offset, text };
  if (/^(?:~|null|Null|NULL|)$/.test(text)) return { kind: 'null', offset, text, plain: true };
  if (/^(?:true|false)$/i.test(text)) return { kind: 'boolean', offset, text, plain: true };
  return {
    kind: /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/.test(text) ? 'number' : 'string',
    offset,
    text,
    plain: true,
  };
}

/** `- Never say: cheap` is a mapping of one pair to YAML, and a sentence to its author. */
function sentenceOf(map: YAMLMap.Parsed, text: string): string | undefined {
  const [pair, second] = map.items;
  if (!pair || second || map.flow || !isScalar(pair.key) || !isScalar(pair.value) || pair.key.source.startsWith('@'))
    return undefined;
  if (!/-\s+$/.test(text.slice(Math.max(0, map.range[0] - 8), map.range[0]))) return undefined;
  return text
    .slice(map.range[0], pair.value.range[1])
    .replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space))
    .trim();
}
