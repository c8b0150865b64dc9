import { KINDS } from '../../rules/text/terms.js';
import { unique, type JsonObject } from '../../common/collections.js';
import { TRIGGERS } from '../../load/payloads/automation-rule.js';
import { EDITOR_SCHEMA_ID } from '../../load/read/detect.js';
import { LEVELS } from '../../rules/levels.js';
import { FOREIGN_CLASSES, FOREIGN_PROPERTIES } from '../../load/vocabulary/foreign.js';
import { PREFIXES, brando, compact, lastSegment } from '../../load/vocabulary/namespaces.js';
import type { Property, VocabularyTerm, Vocabulary } from '../../load/vocabulary/vocabulary.js';
import { payloadOf, type PayloadDescription } from './payload-keys.js';
import { projectSchema } from './project-schema.js';

const SCALARS = ['string', 'number', 'boolean', 'null'];
const USUAL_VALUES = new Map<string, readonly string[]>([
  [brando('enforcementLevel'), LEVELS],
  [brando('triggerType'), TRIGGERS],
]);
const BRANDO = `(?:[Bb]rando:|${literally(PREFIXES.brando)})`;

function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

const ref = (name: string) => ({ $ref: `#/definitions/${name}` });
const isBrando = (iri: string) => iri.startsWith(PREFIXES.brando);
const spellings = (term: VocabularyTerm) => unique([term.iri, ...term.aliases]);
const definitionOf = ({ iri }: VocabularyTerm) =>
  compact(iri).replace(/[^A-Za-z0-9]/gu, (char) => (char === ':' ? '.' : `_${char.codePointAt(0)}_`));

/** The names that an editor offers for an IRI. */
const namesOf = (iri: string) => unique([lastSegment(iri), compact(iri)]);

// `if` and not `anyOf`, with which an editor marks the whole value and not the key that is wrong.
const either = (type: string, then: JsonObject, otherwise: JsonObject) => ({ if: { type }, then, else: otherwise });
const oneOrMany = (one: JsonObject) => either('array', { type: 'array', items: one }, one);
const withKey = (key: string) => ({ type: 'object', properties: { [key]: {} }, required: [key] });

function payloadSchema({ keys, others, oneOf }: PayloadDescription): JsonObject {
  const entries = keys.flatMap(({ name, aliases, meaning, values, schema, property }) => {
    const own = property
      ? ref(definitionOf(property))
      : { description: meaning, ...(values && { examples: [...values] }), ...schema };
    return (property ? spellings(property).flatMap(namesOf) : [name, ...aliases]).map((key) => [key, own] as const);
  });
  const names = unique(entries.map(([key]) => key)).filter((key) => !key.includes(':'));
  return {
    type: 'object',
    properties: Object.fromEntries(entries),
    ...(oneOf && { oneOf: oneOf.map(withKey) }),
    ...(!others && {
      // A window may be written in schema.org's own terms.
      patternProperties: { [`^(?:@type|schema:(?:${names.map(literally).join('|')}))$`]: {} },
      additionalProperties: false,
    }),
  };
}

/** Values that are scalars, or such objects. */
const valuesWith = (object: JsonObject) => oneOrMany(either('object', object, { type: [...SCALARS, 'array'] }));

function valuesSchema(property: Property, vocabulary: Vocabulary): JsonObject {
  const { kind } = property;
  const payload = payloadOf(property, vocabulary);
  const own = payload && payloadSchema(payload);
  if (kind === 'link') return ref('links');
  if (kind === 'inheritance' && own)
    return valuesWith({ if: { anyOf: ['@id', 'id'].map(withKey) }, then: ref('node'), else: own });
  if (own)
    return valuesWith({
      if: { anyOf: ['@value', ...(kind === 'texts' ? ['@list', '@set'] : [])].map(withKey) },
      then: ref('value'),
      else:
        kind === 'terms'
          ? { ...own, oneOf: KINDS.map(({ name }) => ({ properties: { [name]: true }, required: [name] })) }
          : own,
    });
  return ['json', 'textOrJson', 'textsOrJson', 'typed', 'url', 'inheritance'].includes(kind) ? {} : ref('texts');
}

function propertySchema(property: Property, vocabulary: Vocabulary): JsonObject {
  const { iri, comment, domains, kind } = property;
  const examples = kind === 'boolean' ? [true, false] : USUAL_VALUES.get(iri);
  const description = [
    comment,
    domains.length > 0 && `For: ${domains.map(lastSegment).join(', ')}.`,
    !isBrando(iri) && `A short name needs an \`@context\` that maps it to ${iri}.`,
  ];
  return {
    description: description.filter(Boolean).join(' '),
    ...(examples && { examples: [...examples] }),
    allOf: [valuesSchema(property, vocabulary)],
  };
}

function typeSchema({ classes }: Vocabulary): JsonObject {
  const known = classes.all.flatMap((term) => spellings(term).map(lastSegment));
  return oneOrMany({
    type: 'string',
    anyOf: [
      ...classes.all.map((term) => ({ enum: unique(spellings(term).flatMap(namesOf)), description: term.comment })),
      { enum: FOREIGN_CLASSES.flatMap(namesOf) },
      { pattern: `^${BRANDO}(?:${known.map(literally).join('|')})$|^(?!${BRANDO})[^:]+:` },
    ],
  });
}

function nodeSchema({ classes, properties: table }: Vocabulary): JsonObject {
  const keys = new Map<string, JsonObject>();
  const patterns = new Map<string, JsonObject>();
  // The first meaning of a name is the one that the reader gives it.
  const offer = (names: readonly string[], schema: JsonObject) => {
    for (const name of names) if (!keys.has(name)) keys.set(name, schema);
  };
  offer(['id', '@id'], {
    description: 'What links call this node. It is the same in every file.',
    type: ['string', 'number'],
  });
  offer(['type', '@type'], {
    description: "The node's class.",
    examples: classes.all.map(({ name }) => name),
    allOf: [ref('type')],
  });
  offer(['graph', '@graph'], { description: 'A list of nodes.', allOf: [ref('nodes')] });
  offer(['context', '@context'], { description: "JSON-LD's prefixes. Only terms of your own need them." });
  // Patterns are accepted, and not offered.
  patterns.set('^@(?:included|list|set)$', ref('nodes')).set('^(?:@reverse|@index|@nest|\\$schema)$', {});
  const [ours, theirs] = [true, false].map((wanted) => table.all.filter(({ iri }) => isBrando(iri) === wanted));
  for (const property of ours ?? []) {
    const own = ref(definitionOf(property));
    const names = spellings(property).map((iri) => literally(lastSegment(iri)));
    offer(spellings(property).flatMap(namesOf), own);
    patterns.set(`^(?:Brando:|${literally(PREFIXES.brando)})(?:${names.join('|')})$`, own);
  }
  for (const iri of FOREIGN_PROPERTIES.keys()) offer(namesOf(iri), { description: `See ${iri}.` });
  for (const property of theirs ?? []) offer(namesOf(property.iri), ref(definitionOf(property)));

  // A strict validator wants no key to match both a name and a pattern.
  const listed = [...keys.keys()].filter((key) => key.includes(':') && !key.startsWith('brando:'));
  const unlisted = `^(?!${BRANDO}|(?:${listed.map(literally).join('|')})$)`;
  for (const property of theirs ?? [])
    patterns.set(`${unlisted}[\\w.-]+:${literally(property.name)}$`, ref(definitionOf(property)));
  patterns.set(`${unlisted}[^:]+:`, {});
  return {
    type: 'object',
    properties: Object.fromEntries(keys),
    patternProperties: Object.fromEntries(patterns),
    additionalProperties: false,
  };
}

/** A JSON Schema for Brando files in YAML or JSON. It is in draft 7, the newest that all common editors know. */
export function jsonSchema(vocabulary: Vocabulary): JsonObject {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    $id: EDITOR_SCHEMA_ID,
    title: 'Brando',
    description: 'Made by `brandgraph schema`. It helps an editor with keys; `brandgraph validate` checks the rest.',
    allOf: [ref('nodes')],
    definitions: {
      nodes: oneOrMany(either('object', ref('node'), { type: ['string', 'null'] })),
      node: nodeSchema(vocabulary),
      links: valuesWith(ref('node')),
      texts: valuesWith(ref('value')),
      type: typeSchema(vocabulary),
      project: projectSchema(),
      value: {
        description: 'A text with its language, or a JSON-LD list.',
        anyOf: ['@value', '@list', '@set'].map(withKey),
      },
      ...Object.fromEntries(
        vocabulary.properties.all.map((property) => [definitionOf(property), propertySchema(property, vocabulary)]),
      ),
    },
  };
}
