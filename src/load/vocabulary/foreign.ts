import { looseKey } from '../../common/text.js';
import { PREFIXES, SKOS, gs1, schema } from './namespaces.js';
import type { ValueKind } from './vocabulary.js';

export const BROADER = `${SKOS}broader`;

/** The schema.org, GS1 and SKOS properties that brandgraph reads, or that Brando files often write without a prefix. */
export const FOREIGN_PROPERTIES: ReadonlyMap<string, ValueKind> = new Map([
  ...[
    'name',
    'alternateName',
    'legalName',
    'description',
    'slogan',
    'identifier',
    'version',
    'url',
    'sameAs',
    'contentUrl',
    'encodingFormat',
    'fileFormat',
    'applicationCategory',
    'startDate',
    'endDate',
    'gtin',
    'gtin8',
    'gtin12',
    'gtin13',
    'gtin14',
  ].map((name) => [schema(name), 'code'] as const),
  [gs1('gtin'), 'code'],
  [schema('parentOrganization'), 'inheritance'],
  [schema('isPartOf'), 'inheritance'],
  [BROADER, 'inheritance'],
]);

export const FOREIGN_CLASSES = ['MediaObject', 'ImageObject', 'SoftwareApplication', 'Organization', 'Product'].map(
  schema,
);

function byLooseName(iris: Iterable<string>): (name: string) => string | undefined {
  const known = new Map(
    [...iris]
      .filter((iri) => iri.startsWith(PREFIXES.schema))
      .map((iri) => [looseKey(iri.slice(PREFIXES.schema.length)), iri]),
  );
  return (name) => known.get(looseKey(name));
}

export const schemaProperty = byLooseName(FOREIGN_PROPERTIES.keys());
/** The property of another vocabulary that a key or a column with no prefix stands for. */
export const foreignProperty = (name: string) => (looseKey(name) === 'broader' ? BROADER : schemaProperty(name));
export const schemaClass = byLooseName(FOREIGN_CLASSES);

/** Brando terms whose names other vocabularies use too, so that the name alone says nothing of Brando. */
export const COMMON_NAMES: ReadonlySet<string> = new Set([
  'Brand',
  'Context',
  'Policy',
  'Campaign',
  'logo',
  'priority',
  'tagline',
  'typography',
  'brandName',
  'dataSource',
  'appliesTo',
  'triggerType',
  'updatePolicy',
  'campaignName',
  'externalSystem',
  'externalSystemId',
  'gpcCategoryCode',
  'gpcCategoryDescription',
]);
