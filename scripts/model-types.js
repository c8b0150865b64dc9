import { fields } from '../dist/resolve/model/fields.js';
import { compact } from '../dist/load/vocabulary/namespaces.js';
import { builtInVocabulary } from '../dist/load/vocabulary/declarations.js';
import { VALUE_KINDS } from '../dist/load/vocabulary/vocabulary.js';

const { classes, properties } = builtInVocabulary();

/** The raw and the domain type of one value of each kind. */
function typesOf(kind) {
  const special = {
    link: ['JsonLdLink', 'string'],
    url: ['JsonLdText | JsonLdLink', 'string'],
    boolean: ['boolean', 'boolean'],
    rank: ['number | string', 'number | string'],
    inheritance: ['boolean | JsonLdLink', 'OneOrMany<boolean | Payload>'],
  };
  const [raw, domain] =
    special[kind] ?? (VALUE_KINDS[kind].json ? ['JsonLdText | Payload', 'Payload'] : ['JsonLdText', 'string']);
  return {
    raw: `OneOrMany<${raw}>`,
    domain: VALUE_KINDS[kind].many && kind !== 'inheritance' ? `${domain}[]` : domain,
  };
}

const spellings = (term) => [term.iri, ...term.aliases].map((iri) => `'${compact(iri)}'`);
const domainName = (term) => term.name.replace(/Identity$/, '');

const typeSpellings = (term) => [
  ...new Set([...spellings(term), ...(term.name.endsWith('Identity') ? [`'Brando:${term.name}'`] : [])]),
];

function interfacesOf(term) {
  const lineage = classes.lineage(term.iri).map(({ iri }) => iri);
  const own = properties.all.filter(({ domains }) => domains.some((iri) => lineage.includes(iri)));
  const rawKeys = own.flatMap((property) =>
    spellings(property).map((key) => `${key}?: ${typesOf(property.kind).raw};`),
  );
  const domainKeys = own.map(
    ({ iri, comment, kind }) => `/** ${comment} */\n${fields().byIri.get(iri).name}?: ${typesOf(kind).domain};`,
  );
  return `
    export interface Brando${domainName(term)}Node extends BrandoBaseNode {
      '@type': ${typeSpellings(term).join(' | ')} | string[];
      'schema:name'?: OneOrMany<JsonLdText>;
      ${rawKeys.join('\n')}
    }

    /** ${term.comment} */
    export interface ${domainName(term)} extends DomainNode {
      type: '${compact(term.iri)}';
      ${domainKeys.join('\n')}
    }`;
}

/** The text of src/resolve/model/types.ts, before formatting. */
export function modelTypes() {
  return `// \`npm run generate\` writes this file from vocab/.

    import type { BrandoBaseNode, DomainNode, JsonLdLink, JsonLdText, OneOrMany, Payload } from './base.js';
    ${classes.all.map(interfacesOf).join('\n')}

    export interface DomainByType {
      ${classes.all.map((term) => `'${compact(term.iri)}': ${domainName(term)};`).join('\n')}
    }

    /** The domain type for each way of writing \`@type\`. */
    export interface DomainBySpelling {
      ${classes.all.flatMap((term) => typeSpellings(term).map((type) => `${type}: ${domainName(term)};`)).join('\n')}
    }

    export type BrandoType = keyof DomainByType;

    /** What the domain types of all Brando classes have in common. */
    export interface BrandoBaseDomain extends DomainNode {
      type: BrandoType;
    }

    export type BrandoNode = DomainByType[BrandoType];
  `;
}
