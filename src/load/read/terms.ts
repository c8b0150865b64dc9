import { asArray, isObject, unique, type Json } from '../../common/collections.js';
import { closest, looseKey, quote } from '../../common/text.js';
import { detailsOf, splitAtWildcards, termKey, withdraws, type TermDetails } from '../../rules/text/terms.js';
import { brando } from '../vocabulary/namespaces.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { parseJson } from './syntax/json.js';
import { isJsonObject, unquote } from './lists.js';
import { Unreadable } from './source.js';
import { truthOf, type Statement } from './statement.js';
import { toPlain } from './syntax/tree.js';

const PROHIBITING = ['prohibitedTerms', 'categoryProhibitedTerms'].map(brando);
export const TERM_KEYS = ['term', 'use', 'except', 'matchCase', 'forms', 'note'] as const;
type TermKey = (typeof TERM_KEYS)[number];

export function prohibits(predicate: string, { properties }: Vocabulary): boolean {
  return properties.lineage(predicate).some(({ iri }) => PROHIBITING.includes(iri));
}

type ReportTermFault = (message: string, help: string) => void;

interface Read {
  readonly term: string;
  readonly details: TermDetails | undefined;
}

const ARROW = /^([^]*?\S)\s*(?:-{1,2}>|=>|→|⇒)\s*(?:use\s+(?=["“'‘]))?(["“'‘]?[\p{L}\p{N}][^]*)$/u;
const ADVICE = /^([^]*?\S)\s*\((?:instead,? )?(?:use|say|write|prefer)\b:?\s+([^()]+?)(?:,? instead)?\.?\)$/i;

const AFTER_COLON = /^([^]*?\S)(?::|\s[-–—])\s+(?:use|say|write|prefer)\s+(.+?)(?:,? instead)?\.?$/i;
const REVERSED = /^(?:use|say|write|prefer)\s+(["“].+["”]),?\s+(?:not|instead of|rather than)\s+(["“][^"“”]+["”])\.?$/i;
const TO_NOTHING = /^([^]*?\p{L})\s*(?:-{1,2}>|=>|→|⇒)\s*(?:\((.+)\))?$/u;

/** `"a", "b" or "c"`. Without quotes, a comma or a slash separates, and `or` does between single words. */
function alternatives(written: string): string[] {
  const quoted = [...written.matchAll(/["“]([^"“”]+)["”]/g)].map(([, inner]) => inner as string);
  if (quoted.length > 0) return quoted;
  const parts = written.split(/,\s+(?:or\s+)?|\s+\/\s+/);
  return parts.flatMap((part) => /^(\S+) or (\S+)$/.exec(part)?.slice(1) ?? part).map((part) => unquote(part.trim()));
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
function readObject(written: string, complain: ReportTermFault): Read | undefined {
  const object = parsed(written);
  if (!isObject(object)) return undefined;
  const members = new Map(Object.entries(object).map(([key, value]) => [looseKey(key), value]));
  const term = members.get('term');
  if (term === undefined || typeof term === 'object' || !String(term).trim()) return undefined;
  const name = quote(String(term));

  for (const key of Object.keys(object)) {
    if (TERM_KEYS.some((known) => looseKey(known) === looseKey(key))) continue;
    const meant = closest(key, TERM_KEYS);
    complain(
      `${quote(key)} of the term ${name} has no effect`,
      meant ? `did you mean ${quote(meant)}?` : 'a term takes `use`, `except`, `matchCase`, `forms` and `note`',
    );
  }
  function texts(key: TermKey): string[] {
    const values = asArray(members.get(key) ?? undefined);
    if (values.some((value) => typeof value === 'object'))
      complain(`${quote(key)} of the term ${name} holds something other than text`, 'write a text or a list of texts');
    return values.flatMap((value) => (typeof value === 'object' ? [] : String(value).trim() || []));
  }
  function flag(key: TermKey, inDoubt: boolean): boolean {
    const value = members.get(looseKey(key)) ?? false;
    const truth = typeof value === 'object' ? undefined : truthOf(String(value));
    if (truth === undefined)
      complain(`${quote(key)} of the term ${name} is neither true nor false`, `it was read as ${inDoubt}`);
    return truth ?? inDoubt;
  }
  const core = termKey(splitAtWildcards(String(term))[0] ?? '').trim();
  const details = {
    use: texts('use'),
    except: texts('except').flatMap((phrase) => {
      const parts = phrase.split(/\s*[,;]\s*/);
      return parts.every((part) => termKey(part).includes(core)) ? parts : phrase;
    }),
    matchCase: flag('matchCase', false),
    forms: flag('forms', true),
    note: texts('note').join(' '),
  };
  for (const phrase of details.forms ? [] : details.except)
    if (!termKey(phrase).includes(core))
      complain(
        `the exception ${quote(phrase)} does not contain ${name}, so it allows nothing`,
        'write the whole phrase',
      );
  return withOwnUse(String(term).trim(), details);
}

/** A prohibited term with what its author wrote around it: an object, `a -> b`, or `a (use b)`. Undefined for a bare one. */
export function readTerm(written: string, complain: ReportTermFault = () => undefined): Read | undefined {
  if (isJsonObject(written)) return readObject(written, complain);
  if (written.length > 500 || !/[>→⇒)"”]|[:–—-]\s/.test(written)) return undefined;
  const [, alone, note] = TO_NOTHING.exec(written) ?? [];
  if (alone) return { term: unquote(alone), details: detailsOf({ note }) };
  const [term, use] =
    (ADVICE.exec(written) ?? ARROW.exec(written) ?? AFTER_COLON.exec(written))?.slice(1) ??
    REVERSED.exec(written)?.slice(1).reverse() ??
    [];
  if (!term || !use || !/\p{L}/u.test(term)) return undefined;
  return withOwnUse(unquote(term), { use: alternatives(use).filter(Boolean) });
}

/** A replacement that differs only in capitals, or that has the term in it, is plainly allowed. */
function withOwnUse(term: string, details: TermDetails): Read {
  const allowed = (details.use ?? []).filter(
    (use) =>
      !details.matchCase &&
      ` ${termKey(use)} `.includes(` ${termKey(term)} `) &&
      !withdraws({ term, matchCase: true }, use),
  );
  return { term, details: detailsOf({ ...details, except: unique([...(details.except ?? []), ...allowed]) }) };
}

/** Leaves the term alone as the statement's value. */
export function withDetails(statement: Statement, complain?: ReportTermFault): Statement {
  const read = readTerm(statement.value, complain);
  if (!read) return statement;
  return { ...statement, value: read.term, details: read.details, splitFrom: statement.splitFrom ?? statement.value };
}

/** The text that reads back as this term. */
export function writeTerm({ value: term, details }: Pick<Statement, 'value' | 'details'>): string {
  return details || readTerm(term) ? JSON.stringify({ term, ...details }) : term;
}
