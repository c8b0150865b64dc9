import { rdf, xsd } from '../vocabulary/namespaces.js';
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
}

export const link = (value: string): Value => ({ value, datatype: LINK });
export const text = (value: string): Value => ({ value, datatype: xsd('string') });
export const boolean = (value: boolean): Value => ({ value: String(value), datatype: xsd('boolean') });
export const dateTime = (ms: number): Value => ({
  value: new Date(ms).toISOString().replace('.000', ''),
  datatype: xsd('dateTime'),
});

/** A JSON number as JSON-LD reads it, but with every digit kept. */
export function number(written: string | number): Value {
  if (/^-?\d+$/.test(String(written))) return { value: BigInt(written).toString(), datatype: xsd('integer') };
  const value = Number(written);
  if (!Number.isFinite(value)) return text(String(written));
  if (Number.isInteger(value) && Math.abs(value) < 1e21) return number(BigInt(value).toString());
  const [digits = '', exponent] = value.toExponential().split('e');
  return { value: `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`, datatype: xsd('double') };
}

export function isText({ datatype }: Value): boolean {
  return datatype === xsd('string') || datatype === rdf('langString');
}

export function valueKey({ value, datatype, language }: Value): string {
  return datatype === xsd('string') ? `"${value}` : `${language ?? datatype} ${value}`;
}
