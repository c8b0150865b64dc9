import type { Json, JsonObject } from '../../common/collections.js';

export type JsonLdType = string | string[];
export type UnknownProps = Record<string, unknown>;

export interface JsonLdNode {
  '@id'?: string;
  '@type'?: JsonLdType;
  [key: string]: unknown;
}

/** A raw node that has a type. */
export interface BrandoBaseNode extends JsonLdNode {
  '@type': JsonLdType;
}

export interface JsonLdDocument extends JsonLdNode {
  '@context'?: unknown;
  '@graph': JsonLdNode[];
}

export type OneOrMany<T> = T | T[];
export type JsonLdText = string | { '@value': string; '@language'?: string; '@type'?: string };
export type JsonLdLink = string | JsonLdNode;

/** Parsed JSON, or the text where it is prose or does not parse. */
export type Payload = JsonObject | Json[] | string;

/** What every node of the domain model has. */
export interface DomainNode {
  id: string;
  type: string;
  name?: string;
  description?: string;
  /** Every property that is not a Brando term, under its JSON-LD key. */
  extensions?: UnknownProps;
  /** The original of each field that was not in the usual form, so that `toJsonLd` can give it back exactly. */
  asWritten?: Record<string, Record<string, unknown>>;
  /** Where a node from a loaded graph is first described. `toJsonLd` leaves it out. */
  location?: { file: string; line: number };
}

export interface DomainDocument {
  graph: DomainNode[];
  extensions?: UnknownProps;
}
