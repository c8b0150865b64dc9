import { LRUCache } from 'lru-cache';
import { RE2JS, RE2JSException, RE2Set } from 're2js';
import { unique } from '../../common/collections.js';
import { BLOCK_END, isChanged } from './plain.js';

/** The longest match, in UTF-16 units of plain text. A stream holds back that much, and a whole text is judged alike. */
export const PATTERN_REACH = 200;

/** A pattern that can run. */
export interface CompiledPattern {
  readonly source: string;
  /** It takes one character more than the pattern, so that `\b` and `$` never see the cut end of a window. */
  readonly withNext: RE2JS;
  /** The characters that it names, and that its plain text must therefore keep. */
  readonly kept: string;
}

const TOKEN = /\\Q[^]*?\\E|\\[pPx]\{[^}]*\}|\\x\w\w|\\[^]|\[\^?\]?(?:\[:\w+:\]|\\[^]|[^\]])*\]|\{\d+(?:,\d*)?\}|[^]/gu;
const FOREIGN = String.raw`(?![\0-\x7f])\p{L}`;
/** `\b` beside such a letter, directly or at the edge of a group's alternative. */
const FOREIGN_BOUNDARY = new RegExp(
  String.raw`\\b(?:\((?:\?:|[^()]*\|)?)*\[?${FOREIGN}|${FOREIGN}\]?[?+*]?(?:(?:\|[^()]*)?\)\??)*\\b`,
  'u',
);
/** `\b£5` and `5%\b` would need a letter or a digit right beside the sign. */
const SIGN_BOUNDARY = /^\\b(?:\\\$|(?!\$)[\p{Sc}#@]).|.(?:\\[$+]|(?!\$)[\p{Sc}%™®])\\b$/u;
/** So much of a range such as `[‐-―]` counts as named. */
const LONGEST_RANGE = 256;
const NEIGHBOURS = ['\n', ' ', 'a'];

function keptBy(source: string, tokens: readonly string[]): string {
  const named = tokens
    .filter((token) => token !== '*' && !/^\\p|^\[\^/i.test(token))
    .join('')
    .replace(/\\x(?:\{(\w+)\}|(\w\w))/g, (_, long?: string, short?: string) =>
      String.fromCodePoint(parseInt(long ?? short ?? '', 16)),
    )
    .replace(/([^\0-\x7f])-([^\0-\x7f])/gu, (range, first: string, last: string) => {
      const [from = 0, to = 0] = [first.codePointAt(0), last.codePointAt(0)];
      const length = Math.min(to - from, LONGEST_RANGE);
      return range + Array.from({ length }, (_, at) => String.fromCodePoint(from + at)).join('');
    });
  const countsSpaces = /\\[nrt]|[\n\r\t]|(?: |\\s)(?: |\\s|\{[2-9])(?![*?])/.test(source);
  return (
    unique([...named].filter(isChanged))
      .sort()
      .join('') + (countsSpaces ? ' ' : '')
  );
}

/** A character that a class such as `\d` or `[a-f]` takes. */
function memberOf(token: string): string {
  const expression = RE2JS.compile(token);
  return [...`1a -A${token}é`].find((char) => expression.matches(char)) ?? '';
}

/** Short texts that a pattern which can run is likely to match: one by its first alternatives, and one by its last. */
export function guessMatches(pattern: string): string[] {
  if (typeof expressionOf(pattern, true) === 'string') return [];
  const plain = pattern.replace(/(?<!\\)\(\?(?:[a-zA-Z-]*\)|(P?<\w+>|[a-zA-Z-]*:))/g, (_, opens) => (opens ? '(' : ''));
  const guess = (choice: 0 | -1) => {
    // The open groups, each with its alternatives, each with its pieces.
    const groups: string[][][] = [[[]]];
    const close = () => groups.pop()?.at(choice)?.join('') ?? '';
    const pieces = () => groups.at(-1)?.at(-1) ?? [];
    for (const token of plain.match(TOKEN) ?? []) {
      if (token === '(') groups.push([[]]);
      else if (token === '|') groups.at(-1)?.push([]);
      else if (token === ')') {
        const text = close();
        pieces().push(text);
      } else if (/^\{\d/.test(token)) pieces().push((pieces().pop() ?? '').repeat(parseInt(token.slice(1), 10)));
      else if (!/^(?:[?*+^$]|\\[bBAz])$/.test(token)) pieces().push(/^[\\[.]/.test(token) ? memberOf(token) : token);
    }
    return close();
  };
  try {
    return unique([guess(0), guess(-1)]);
  } catch (error) {
    // Some escapes, such as an octal one, are longer than a token.
    if (error instanceof RE2JSException) return [];
    throw error;
  }
}

function compile(written: string, matchCase: boolean): CompiledPattern | string {
  // An apostrophe inside a word stands for either kind, as in a term.
  const pattern = written.normalize('NFC').replace(/(?<=\p{L})’(?=\p{L})/gu, "'");
  const tokens = (pattern.match(TOKEN) ?? []).map((token) => (token === '\\A' ? '^' : token === '\\z' ? '$' : token));
  const source = `(?m${matchCase ? '' : 'i'}:${tokens.join('')})`;
  let withNext: RE2JS;
  try {
    // Alone first, since `a)(b` would compile inside a group.
    RE2JS.compile(pattern);
    withNext = RE2JS.compile(`${source}(?s:.)`);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    return `does not compile: ${error.message.replace(/^error parsing regexp: /, '')}`;
  }
  if (NEIGHBOURS.some((before) => NEIGHBOURS.some((after) => withNext.matcher(before + after).find(1))))
    return 'can match the empty text';
  if (tokens.some((token) => /^\{\d/.test(token) && token.match(/\d+/g)?.some((times) => +times > PATTERN_REACH)))
    return `counts beyond ${PATTERN_REACH} characters, which is the longest match`;
  if (FOREIGN_BOUNDARY.test(pattern))
    return 'has `\\b` beside a letter outside ASCII, where that finds no end of a word';
  if (SIGN_BOUNDARY.test(pattern)) return 'has `\\b` beside a sign, where that finds no end of a word';
  if (pattern.includes('\b')) return 'has a backspace, which is what `\\b` means in double quotes; write `\\\\b` there';
  if (/^\/.+\/[gimsu]+$|^\/.*[\\|[(?+*].*\/$/.test(pattern))
    return 'stands between slashes, which a text would need too';
  return { source, withNext, kept: keptBy(pattern, tokens) };
}

const compiled = new LRUCache<string, CompiledPattern | string>({
  max: 2000,
  memoMethod: (key) => compile(key.slice(1), key.startsWith('1')),
});

/** A pattern ready to run, or else the words that say why it cannot. */
export const expressionOf = (pattern: string, matchCase = false) => compiled.memo(`${Number(matchCase)}${pattern}`);

const STEP = 2 * PATTERN_REACH;
const widthAt = (text: string, at: number) => ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);

/** The length of the match just after the window's first character, if one starts there. */
function lengthIn(window: string, { withNext }: CompiledPattern): number | undefined {
  const matcher = withNext.matcher(window);
  if (!matcher.find(1) || matcher.start() !== 1) return undefined;
  return matcher.end() - widthAt(window, matcher.end() - 2) - 1;
}

/** Several expressions as one automaton, which tells in one pass the few that are worth running on a piece of text. */
export class Expressions {
  private readonly set = new RE2Set();

  constructor(private readonly all: readonly CompiledPattern[]) {
    for (const { source } of all) this.set.add(source);
  }

  /**
   * Reports the match at every place where one starts. Each depends only on the text within reach of it, so a stream
   * finds the same as a whole text, and the time stays linear for `a.*b`.
   */
  find(text: string, report: (index: number, start: number, end: number) => void): void {
    let offset = -1;
    for (const block of text.split(BLOCK_END)) {
      const padded = `\n${block}\n`;
      for (let from = 1; from <= block.length; from += STEP) {
        const window = padded.slice(from - 1, from + STEP + PATTERN_REACH);
        for (const index of this.set.match(window)) {
          const expression = this.all[index] as CompiledPattern;
          const matcher = expression.withNext.matcher(window);
          for (let at = widthAt(window, 0); matcher.find(at) && matcher.start() <= STEP;) {
            const start = from - 1 + matcher.start();
            const length = lengthIn(padded.slice(start - 1, start + PATTERN_REACH + 1), expression);
            if (length) report(index, offset + start, offset + start + length);
            at = matcher.start() + widthAt(window, matcher.start());
          }
        }
      }
      offset += block.length + 1;
    }
  }
}
