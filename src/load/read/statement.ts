import type { TermDetails } from '../../rules/text/terms.js';
import { isAbsolute, rdf, xsd } from '../vocabulary/namespaces.js';
import type { Position } from './source.js';

/** The datatype of a value that is an IRI, as in JSON-LD. */
export const LINK = '@id';

/** An RDF term as plain data, which costs less to hold and to compare than an RDF/JS term. */
export interface Value {
  readonly value: string;
  readonly datatype: string;
  readonly language?: string | undefined;
}

export interface Triple extends Value {
  readonly subject: string;
  readonly predicate: string;
}

/** A triple that a file states. `offset` is where its value stands and `keyOffset` where its property does. */
export interface Statement extends Triple, Position {
  readonly keyOffset: number;
  /** The string that this value was split from. */
  readonly splitFrom?: string;
  /** Of a prohibited term. */
  readonly details?: TermDetails | undefined;
  /** The exceptions that were left out, since the node also prohibits the term without any. */
  readonly overruled?: readonly string[];
  /** The node's other statements of this term that are stricter or milder, and so stay rules of their own. */
  readonly restated?: readonly Statement[];
  /** The named graph that the author put it in. */
  readonly graph?: string | undefined;
}

/** A statement, and the other statements of its term that it carries. */
export function withRestated(statement: Statement): Statement[] {
  if (!statement.restated) return [statement];
  const { restated, ...first } = statement;
  return [first, ...restated];
}

export const link = (value: string): Value => ({ value, datatype: LINK });
export const text = (value: string): Value => ({ value, datatype: xsd('string') });
export const boolean = (value: boolean): Value => ({ value: String(value), datatype: xsd('boolean') });
export const dateTime = (ms: number): Value => ({
  value: new Date(ms).toISOString().replace('.000', ''),
  datatype: xsd('dateTime'),
});

const BOOLEANS = new Map([
  ...['true', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
]);

export function truthOf(word: string): boolean | undefined {
  return BOOLEANS.get(word.trim().toLowerCase());
}

/** A JSON number as JSON-LD reads it, but with every digit kept. */
export function number(written: string | number): Value {
  if (/^-?\d+$/.test(String(written))) return { value: BigInt(written).toString(), datatype: xsd('integer') };
  const [, sign, whole, fraction = '', power = 0] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(String(written)) ?? [];
  if (!whole || !Number.isFinite(Number(written))) return text(String(written));
  const padded = whole + fraction;
  const first = padded.search(/[1-9]/);
  if (first < 0) return number(0);
  const digits = padded.slice(first, padded.search(/[1-9]0*$/) + 1);
  const exponent = whole.length - first - 1 + Number(power);
  if (exponent >= digits.length - 1 && exponent < 21) return number(sign + digits.padEnd(exponent + 1, '0'));
  return { value: `${sign}${digits[0]}.${digits.slice(1) || 0}E${exponent}`, datatype: xsd('double') };
}

/** A JSON number in the form of an `xsd:double`, though it be whole. */
export function double(written: string): Value {
  const read = number(written);
  if (read.datatype !== xsd('integer')) return read;
  const [, sign, first, rest = ''] = /^(-?)(\d)(\d*)$/.exec(read.value) ?? [];
  const fraction = rest.slice(0, rest.search(/[1-9]0*$/) + 1) || '0';
  return { value: `${sign}${first}.${fraction}E${rest.length}`, datatype: xsd('double') };
}

/** Where a value may be a link or free text, whether it is the link. */
export function looksLikeId(written: string): boolean {
  return !/\s/.test(written.trim()) && (isAbsolute(written.trim()) || /^\s*(?:#|\.*\/|_:)/.test(written));
}

export function isText({ datatype }: Value): boolean {
  return datatype === xsd('string') || datatype === rdf('langString');
}

export function valueKey({ value, datatype, language }: Value): string {
  return datatype === xsd('string') ? `"${value}` : `${language ?? datatype} ${value}`;
}
