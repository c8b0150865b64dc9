import { asArray, isObject, unique, type Json } from '../../common/collections.js';
import { closest, looseKey, quote } from '../../common/text.js';
import { REQUIRING_KINDS, kindOf, termInText, type TermRule } from '../../rules/text/terms.js';
import { brando } from '../vocabulary/namespaces.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { parsed, readObject } from './terms.js';

// The values of `mustDos` that are rules for the check. They stay strings in the graph, and are read from those.

type Complain = (message: string, help: string) => void;

/** A rule that can run, or else why it cannot. Such a rule is never dropped: it keeps a check from passing. */
export type ReadRequirement =
  { readonly rule: TermRule; readonly fault?: undefined } | { readonly rule?: undefined; readonly fault: string };

const NAMES = REQUIRING_KINDS.map(({ name }) => name);
const isBlank = (text: string) => !/[^\s\p{DI}*]/u.test(text);

/** Whether a property is `mustDos`, or a company's own kind of it. */
export function demands(predicate: string, { properties }: Vocabulary): boolean {
  return properties.lineage(predicate).some(({ iri }) => iri === brando('mustDos'));
}

/** Whether a text was meant as such a rule, though it may be misspelt or no JSON. */
export function isRequirement(written: string): boolean {
  if (!/^\s*(?:\[\s*)?\{/.test(written)) return false;
  const keys = [...written.matchAll(/[{,]\s*["'“‘]?([\w -]{4,20})["'”’]?\s*:/g)].map(([, key]) => looseKey(key ?? ''));
  return keys.some((key) => key === 'when' || closest(key, NAMES.map(looseKey), 2));
}

function readTrigger(value: Json, complain: Complain): TermRule | undefined {
  if (typeof value !== 'object') return isBlank(String(value)) ? undefined : { term: String(value).trim() };
  const read = readObject(JSON.stringify(value), complain);
  return read && { term: termInText(read.term, read.details), ...read.details };
}

/** Undefined for prose. `complain` is told of the parts that have no effect. */
export function readRequirement(written: string, complain: Complain = () => undefined): ReadRequirement | undefined {
  if (!isRequirement(written)) return undefined;
  const broken = (why: string) => ({ fault: `the rule ${quote(written, 80)} cannot run: ${why}` });
  const object = parsed(written);
  if (!isObject(object)) return broken('it is not one JSON object');
  const keysFor = (name: string) => Object.keys(object).filter((key) => looseKey(key) === looseKey(name));
  const [key, second] = NAMES.flatMap(keysFor);
  if (key === undefined) return broken('it has neither `require` nor `maxLength`');
  if (second !== undefined) return broken(`${quote(key)} and ${quote(second)} need an object each`);

  const values = asArray(object[key]);
  const texts = unique(values.map((value) => (typeof value === 'object' ? '' : String(value).trim())));
  const isLimit = keysFor('maxLength').includes(key);
  if (isLimit && (values.length !== 1 || !/^[1-9]\d{0,8}$/.test(texts[0] ?? '')))
    return broken('`maxLength` takes a whole number above 0');
  if (texts.length === 0 || texts.some(isBlank)) return broken('`require` takes a text or a list of texts');

  const stated = isLimit ? [] : keysFor('when');
  const when = stated.flatMap((name) => asArray(object[name])).map((value) => readTrigger(value, complain));
  if (!when.every((trigger) => trigger !== undefined) || (stated.length > 0 && when.length === 0))
    return broken('`when` takes texts, or objects with a `term` or a `pattern`');
  for (const trigger of when) {
    const why = kindOf(trigger).faultOf?.(trigger);
    if (why) return broken(`its pattern ${quote(trigger.term)} ${why}`);
  }

  const rest = Object.fromEntries(Object.entries(object).filter(([name]) => !stated.includes(name)));
  const read = readObject(JSON.stringify({ ...rest, [key]: texts[0] }), complain, REQUIRING_KINDS);
  const lists = { ...(texts.length > 1 && { anyOf: texts }), ...(when.length > 0 && { when }) };
  return { rule: { term: texts[0] as string, ...read?.details, ...lists } };
}
