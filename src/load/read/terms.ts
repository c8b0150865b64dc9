import { asArray, isObject, type Json } from '../../common/collections.js';
import { closest, listOf, looseKey, quote } from '../../common/text.js';
import { QUOTED, withoutClosingMark } from '../../rules/text/notation.js';
import {
  KINDS,
  detailsOf,
  kindOf,
  termInText,
  textOfRule,
  type TermDetails,
  type TermRule,
} from '../../rules/text/terms.js';
import { brando } from '../vocabulary/namespaces.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { parseJson } from './syntax/json.js';
import { isJsonObject, unquote } from './lists.js';
import { Unreadable } from './source.js';
import { truthOf, type Statement } from './statement.js';
import { toPlain } from './syntax/tree.js';

const PROHIBITING = ['prohibitedTerms', 'categoryProhibitedTerms'].map(brando);

export function prohibits(predicate: string, { properties }: Vocabulary): boolean {
  return properties.lineage(predicate).some(({ iri }) => PROHIBITING.includes(iri));
}

type ReportTermFault = (message: string, help: string) => void;

interface Read {
  /** As `textOfRule` gives it. */
  readonly term: string;
  readonly details: TermDetails | undefined;
}

const ARROW = /^([^]*?\S)\s*(?:-{1,2}>|=>|→|⇒)\s*(?:use\s+(?=["“'‘]))?(["“'‘]?[\p{L}\p{N}][^]*)$/u;
const ADVICE = /^([^]*?\S)\s*\((?:instead,? )?(?:use|say|write|prefer)\b:?\s+([^()]+?)(?:,? instead)?\.?\)$/i;

const AFTER_COLON =
  /^([^]*?\S)(?::\s|\s[-–—]+\s|\s?[–—]|--)\s*(?:instead,? )?(?:use|say|write|prefer|try|replace with):?\s+(.+?)(?:,? instead)?\.?$/i;
/** After a comma or a full stop, only quotes or `instead` tell advice from a phrase such as `buy, use and recycle`. */
const AFTER_COMMA =
  /^([^]*?\S)[,;.]\s+(?:instead,? )?(?:use|say|write|prefer|try|replace with):?\s+(["“'‘].+["”'’]|.+(?= instead))(?:,? instead)?\.?$/i;
const REVERSED =
  /^(?:use|say|write|prefer)\s+(["“'‘].+["”'’]),?\s+(?:not|instead of|rather than)\s+(["“][^"“”]+["”]|['‘][^‘]+['’])\.?$/i;
const TO_NOTHING = /^([^]*?\p{L})\s*(?:-{1,2}>|=>|→|⇒)\s*(?:\((.+)\))?$/u;

/** Takes off layer after layer, so that reading the result again changes nothing. */
function peeled(text: string, peel: (text: string) => string): string {
  for (let inner = peel(text); inner !== text; inner = peel(text)) text = inner;
  return text;
}

const unquoted = (text: string) => peeled(text, unquote);
const bare = (text: string) => peeled(text, (one) => withoutClosingMark(unquote(one)));

/** `"a", "b" or "c"`. Without quotes, a comma or a slash separates, and `or` does between single words. */
function alternatives(written: string): string[] {
  const quoted = [...written.matchAll(QUOTED)].map(([, double, single]) => (double ?? single) as string);
  if (quoted.length > 0) return quoted;
  const parts = written.split(/,\s+(?:or\s+)?|\s+\/\s+/);
  return parts.flatMap((part) => /^(\S+) or (\S+)$/.exec(part)?.slice(1) ?? part).map((part) => bare(part.trim()));
}

export function parsed(text: string): Json | undefined {
  try {
    return toPlain(parseJson(text));
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** A detail that cannot be read is left out, which never lifts a restriction. */
export function readObject(written: string, complain: ReportTermFault, kinds = KINDS): Read | undefined {
  const object = parsed(written);
  if (!isObject(object)) return undefined;
  const members = new Map(Object.entries(object).map(([key, value]) => [looseKey(key), value]));
  const kind = kinds.find(({ name }) => members.has(looseKey(name)));
  const term = kind && members.get(looseKey(kind.name));
  if (!kind || term === undefined || typeof term === 'object' || !String(term).trim()) return undefined;
  const keys = [kind.name, ...Object.keys(kind.keys)];
  const name = quote(String(term));

  for (const key of Object.keys(object)) {
    if (keys.some((known) => looseKey(known) === looseKey(key))) continue;
    const meant = closest(key, keys);
    complain(
      `${quote(key)} of the term ${name} has no effect`,
      meant
        ? `did you mean ${quote(meant)}?`
        : `a ${kind.name} takes ${listOf(
            keys.slice(1).map((known) => quote(known)),
            'and',
            keys.length,
          )}`,
    );
  }
  function texts(key: string): string[] {
    const values = asArray(members.get(looseKey(key)) ?? undefined);
    if (values.some((value) => typeof value === 'object'))
      complain(`${quote(key)} of the term ${name} holds something other than text`, 'write a text or a list of texts');
    return values.flatMap((value) => (typeof value === 'object' ? [] : String(value).trim() || []));
  }
  function flag(key: string, inDoubt: boolean): boolean {
    const value = members.get(looseKey(key)) ?? Boolean(kind?.keys[key]?.isOnByDefault);
    const truth = typeof value === 'object' ? undefined : truthOf(String(value));
    if (truth === undefined)
      complain(`${quote(key)} of the term ${name} is neither true nor false`, `it was read as ${inDoubt}`);
    return truth ?? inDoubt;
  }
  const details = Object.entries(kind.keys).map(
    ([key, { type, loosens, isOnByDefault }]) =>
      [
        key,
        type === 'flag' ? flag(key, !loosens && !isOnByDefault) : type === 'text' ? texts(key).join(' ') : texts(key),
      ] as const,
  );
  // A space at the end of a pattern is a part of it.
  const own = kind === kindOf({}) ? { term: String(term).trim() } : { term: String(term), kind: kind.name };
  return settled({ ...Object.fromEntries(details), ...own }, complain);
}

function settled(written: TermRule, complain: ReportTermFault): Read {
  const { term, use, except, kind } = written;
  // Quotes around words are no part of them, while in another kind of rule they may be.
  const rule = kind
    ? written
    : { ...written, term: unquoted(term), use: use?.map(unquoted), except: except?.map(bare) };
  return { term: textOfRule(rule), details: detailsOf(kindOf(rule).settle(rule, complain)) };
}

function readAdvice(written: string, complain: ReportTermFault): Read | undefined {
  if (written.length > 500 || !/[>→⇒)"”'’–—]|[:,;.-]\s|--/.test(written)) return undefined;
  const [, alone, note] = TO_NOTHING.exec(written) ?? [];
  if (alone) return { term: unquoted(alone), details: detailsOf({ note }) };
  const found = ADVICE.exec(written) ?? ARROW.exec(written) ?? AFTER_COLON.exec(written) ?? AFTER_COMMA.exec(written);
  const [term, use] = found?.slice(1) ?? REVERSED.exec(written)?.slice(1).reverse() ?? [];
  if (!term || !use || !/\p{L}/u.test(term)) return undefined;
  return settled({ term, use: alternatives(use).filter(Boolean) }, complain);
}

/**
 * A prohibited term with what its author wrote around it: an object, `a -> b`, `a (use b)`, quotes or a full stop.
 * Undefined where there is nothing around it.
 */
export function readTerm(written: string, complain: ReportTermFault = () => undefined): Read | undefined {
  if (isJsonObject(written)) return readObject(written, complain);
  const term = bare(written);
  return readAdvice(term, complain) ?? (term === written ? undefined : { term, details: undefined });
}

/** Leaves the term alone as the statement's value. */
export function withDetails(statement: Statement, complain?: ReportTermFault): Statement {
  const read = readTerm(statement.value, complain);
  if (!read) return statement;
  return { ...statement, value: read.term, details: read.details, splitFrom: statement.splitFrom ?? statement.value };
}

/** The text that reads back as this term. */
export function writeTerm({ value: term, details }: Pick<Statement, 'value' | 'details'>): string {
  return details || readTerm(term)
    ? JSON.stringify({ [kindOf(details ?? {}).name]: termInText(term, details), ...details, kind: undefined })
    : term;
}
