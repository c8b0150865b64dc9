import { BrandgraphError } from '../common/errors.js';
import { count, quote } from '../common/text.js';
import type { BrandConfig } from '../resolve/types.js';
import { EMPHASIS_REACH } from '../rules/text/fold.js';
import { isError, type RuleSeverity } from '../rules/text/severity.js';
import { kindOf } from '../rules/text/terms.js';
import { replacementFor, spansOf } from './replace.js';
import { WholeReply } from './whole-reply.js';
import { runnableRequirementsOf, runnableTermsOf, type Occurrence, type Terms } from '../resolve/term-rules.js';

/** A match in a stream. The offsets count UTF-16 units: of what came in, or for a requirement, of what goes out. */
export interface GuardMatch {
  readonly kind: string;
  readonly severity: RuleSeverity;
  readonly term: string;
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly use: readonly string[];
  readonly anyOf?: readonly string[];
  readonly sources: readonly string[];
}

export interface GuardOptions {
  /** `replace` puts in a term's `use` where that is safe, and redacts the rest. The default is `error`. */
  readonly mode?: 'error' | 'redact' | 'replace' | undefined;
  /** What stands for a redacted term. */
  readonly redaction?: string | undefined;
  /** Adds a missing statement at the end, where the stream would error with `required-text`. */
  readonly append?: boolean | undefined;
  /** Finds the inflections of every term. */
  readonly forms?: boolean | undefined;
  /** Is called with each match, in every mode. For a warning, nothing else happens. */
  readonly onMatch?: ((match: GuardMatch) => void) | undefined;
}

/** How much text is kept before the part to search, since it decides where words start. */
const CONTEXT = EMPHASIS_REACH + 56;
const UNSEEN = /^[\p{DI}\p{M}\p{Cs}*~`\u0640]*$/u;

interface ScannedText {
  readonly text: string;
  /** Where it starts in the stream. The offsets of `found` count from there. */
  readonly offset: number;
  readonly found: readonly Occurrence[];
}

/** Takes a text bit by bit, and gives back each part as soon as its matches are certain. */
class TextHolder {
  private text = '';
  /** Where `text` starts in the stream, how much of it is given back, and where the next search starts. */
  private offset = 0;
  private given = 0;
  private from = 0;

  constructor(private readonly terms: Terms) {}

  take(chunk: string, mayGoOn: boolean): ScannedText {
    const { given, offset } = this;
    const all = (this.text += chunk);
    // Half of a surrogate pair waits for the other.
    const text = mayGoOn && /[\ud800-\udbff]/.test(all.slice(-1)) ? all.slice(0, -1) : all;
    const { hits, decided, searchFrom } = this.terms.matcher.findSoFar(text, this.from, mayGoOn);
    const fresh = this.terms.occurrences(hits.filter(({ start }) => start >= given));
    const firm = Math.max(given, decided);
    const until = spansOf(fresh).find(({ start, end }) => start < firm && end > firm)?.start ?? firm;

    const from = searchFrom(until);
    const cut = from > 4 * CONTEXT && !UNSEEN.test(all.slice(from - CONTEXT, from)) ? from - 2 * CONTEXT : 0;
    [this.text, this.offset, this.given, this.from] = [all.slice(cut), offset + cut, until - cut, from - cut];
    return {
      text: text.slice(given, until),
      offset: offset + given,
      found: fresh.flatMap((one) =>
        one.start < until ? { ...one, start: one.start - given, end: one.end - given } : [],
      ),
    };
  }
}

function toGuardMatch({ entry, start, end, severity, sources }: Occurrence, text: string, offset = 0): GuardMatch {
  const { term, use = [], anyOf } = entry;
  const place = { text: text.slice(start, end), start: offset + start, end: offset + end };
  return { kind: kindOf(entry).name, severity, term, ...place, use, ...(anyOf && { anyOf }), sources };
}

function errorAt(match: GuardMatch): BrandgraphError {
  const { kind, term } = match;
  const error =
    kind === 'require'
      ? new BrandgraphError('required-text', `the text lacks ${quote(term)}`)
      : kind === 'maxLength'
        ? new BrandgraphError('too-long', `the text has more than ${count(Number(term), 'character')}`)
        : new BrandgraphError('prohibited-term', `the text has the prohibited term ${quote(term)}`);
  return Object.assign(error, { match });
}

function rewrite(
  { text, found }: ScannedText,
  replace: (whole: Occurrence | undefined, text: string) => string,
): string {
  let [result, at] = ['', 0];
  for (const { start, end, whole } of spansOf(found.filter(isError))) {
    result += text.slice(at, start) + replace(whole, text.slice(start, end));
    at = end;
  }
  return result + text.slice(at);
}

/** A stream of strings that lets no character of a prohibited term through. It holds back what could become one, and the reach of a pattern. */
export function createGuard(config: BrandConfig, options: GuardOptions = {}): TransformStream<string, string> {
  const { mode = 'error', redaction = '[redacted]', append, forms, onMatch } = options;
  const terms = runnableTermsOf(config, 'createGuard', forms);
  if (!['error', 'redact', 'replace'].includes(mode))
    throw new BrandgraphError('bad-argument', "a guard's `mode` is `error`, `redact` or `replace`");
  const [first, second] = [new TextHolder(terms), new TextHolder(terms)];
  const hasPatterns = terms.entries.some(({ kind }) => kind === 'pattern');
  const reply = new WholeReply(runnableRequirementsOf(config, forms), terms, append === true);

  function pass(chunk: string, mayGoOn: boolean, controller: TransformStreamDefaultController<string>): void {
    if (typeof chunk !== 'string')
      throw new BrandgraphError('bad-argument', 'a guard takes strings; pipe bytes through a TextDecoderStream first');
    const part = first.take(chunk, mayGoOn);
    const matches = part.found.map((one) => toGuardMatch(one, part.text, part.offset));
    for (const match of matches) onMatch?.(match);
    let text = part.text.slice(0, part.found.find(isError)?.start);
    if (mode === 'redact') text = rewrite(part, () => redaction);
    if (mode === 'replace')
      text = rewrite(part, (whole, found) => (whole && replacementFor(whole, found, terms)) ?? redaction);
    // A replacement can form a prohibited phrase with the words beside it, and to redact a part of a word can leave one.
    if (mode === 'replace' || (mode === 'redact' && hasPatterns))
      text = rewrite(second.take(text, mayGoOn), () => redaction);
    const prohibited = mode === 'error' ? matches.find(isError) : undefined;
    // A reply that breaks off at a term has not come to its end, so it lacks nothing yet.
    const { text: allowed, unmet, failure } = reply.take(text, mayGoOn || prohibited !== undefined);
    for (const one of unmet) onMatch?.(toGuardMatch(one, reply.taken));
    if (allowed) controller.enqueue(allowed);
    if (failure) throw errorAt(toGuardMatch(failure, reply.taken));
    if (prohibited) throw errorAt(prohibited);
  }

  return new TransformStream<string, string>({
    transform: (chunk, controller) => pass(chunk, true, controller),
    flush: (controller) => pass('', false, controller),
  });
}
