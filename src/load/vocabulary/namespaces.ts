export const PREFIXES = {
  brando: 'https://brandoschema.com/',
  schema: 'https://schema.org/',
  gs1: 'https://ref.gs1.org/voc/',
  bg: 'urn:brandgraph:',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  owl: 'http://www.w3.org/2002/07/owl#',
  sh: 'http://www.w3.org/ns/shacl#',
} as const;

const namespace = (base: string) => (name: string) => base + name;

export const brando = namespace(PREFIXES.brando);
export const schema = namespace(PREFIXES.schema);
export const gs1 = namespace(PREFIXES.gs1);
export const bg = namespace(PREFIXES.bg);
export const rdf = namespace(PREFIXES.rdf);
export const rdfs = namespace(PREFIXES.rdfs);
export const xsd = namespace(PREFIXES.xsd);
export const owl = namespace(PREFIXES.owl);
export const sh = namespace(PREFIXES.sh);

/** It is not among the prefixes, so that results keep showing its properties as IRIs. */
export const SKOS = 'http://www.w3.org/2004/02/skos/core#';

/** Relative ids resolve against this, so that they give the same IRIs on every machine and link across files. */
export const BASE = 'https://brandgraph.invalid/';

/** Blank nodes get IRIs under this, since a request cannot name a blank node and some stores refuse them. */
export const BLANK = 'urn:brandgraph:blank:';

/** The namespace of some files that Brando's publisher has written. */
export const OTHER_NAMESPACE = /^https?:\/\/(?:www\.)?brandoschema\.com\/vocab\/brando(?:[#/]|$)/i;

const MISSPELT_NAMESPACES: readonly (readonly [RegExp, string])[] = [
  [OTHER_NAMESPACE, PREFIXES.brando],
  [/^https?:\/\/(?:www\.)?brandoschema\.com(?:\/ontology[#/]|\/?#|\/|$)/i, PREFIXES.brando],
  [/^https?:\/\/(?:www\.)?schema\.org(?:\/|$)/i, PREFIXES.schema],
  [/^https?:\/\/(?:www\.|ref\.)?gs1\.org\/voc(?:\/|$)/i, PREFIXES.gs1],
  [/^(?:skos:|https:\/\/www\.w3\.org\/2004\/02\/skos\/core#)/i, SKOS],
];

export function wellKnownNamespace(prefix: string): string | undefined {
  const name = prefix.toLowerCase();
  return Object.hasOwn(PREFIXES, name) ? PREFIXES[name as keyof typeof PREFIXES] : undefined;
}

/** Expands an undeclared well-known prefix in any letter case, and brings a misspelt namespace to the usual one. */
export function usualIri(iri: string): string {
  const colon = iri.indexOf(':');
  const expanded = colon > 0 && wellKnownNamespace(iri.slice(0, colon));
  if (expanded) return expanded + iri.slice(colon + 1).trimStart();
  for (const [pattern, usual] of MISSPELT_NAMESPACES) if (pattern.test(iri)) return iri.replace(pattern, usual);
  return iri;
}

/** Percent-encodes what no RDF syntax allows in an IRI. */
export function escapeIri(iri: string): string {
  return iri.replace(/[\s\p{Cc}<>"{}|\\^`]|%(?![0-9a-f]{2})/giu, encodeURIComponent).replace(/\p{Cs}/gu, '%EF%BF%BD');
}

export function isAbsolute(iri: string): boolean {
  return /^[a-z][a-z0-9+.-]*:/i.test(iri);
}

/** The IRI that an author means by an id written without any context. */
export function idToIri(id: string): string {
  const iri = escapeIri(usualIri(id.trim()));
  return isAbsolute(iri) ? iri : BASE + iri.replace(/^(?:\.{0,2}\/)+/, '');
}

const PREFIX_ENTRIES = Object.entries(PREFIXES);

/** `brando:Brand` for a term in a well-known namespace, otherwise the IRI. */
export function compact(iri: string): string {
  for (const [prefix, base] of PREFIX_ENTRIES) {
    if (iri.startsWith(base) && /^[A-Za-z][\w-]*$/.test(iri.slice(base.length)))
      return `${prefix}:${iri.slice(base.length)}`;
  }
  return iri;
}

export function lastSegment(iri: string): string {
  let end = iri.length;
  while (end > 0 && '/#:'.includes(iri.charAt(end - 1))) end -= 1;
  let start = end;
  while (start > 0 && !'/#:'.includes(iri.charAt(start - 1))) start -= 1;
  const segment = iri.slice(start, end);
  try {
    return segment.includes('%') ? decodeURIComponent(segment) : segment;
  } catch {
    return segment;
  }
}
