import { readFileSync } from 'node:fs';
import { FAULTS, type Code, type Severity } from '../common/codes.js';
import { unique } from '../common/collections.js';
import { packagePath } from '../common/files.js';
import { listOf } from '../common/text.js';
import { PREFIXES, brando, compact, lastSegment } from '../load/vocabulary/namespaces.js';
import type { Property, Vocabulary } from '../load/vocabulary/vocabulary.js';

export const SEVERITY_NAMES: Record<Severity, string> = { violation: 'Violation', warning: 'Warning', info: 'Info' };

const HEADER = (['bg', 'brando', 'gs1', 'rdf', 'schema', 'sh', 'xsd'] as const)
  .map((prefix) => `@prefix ${prefix}: <${PREFIXES[prefix]}> .\n`)
  .join('');

const ref = (iri: string) => (/^(?:brando|gs1|rdf|schema|xsd):/.test(compact(iri)) ? compact(iri) : `<${iri}>`);
const datatype = (name: string) => `sh:datatype ${name}`;
const anyOf = (constraints: readonly string[]) =>
  constraints.length === 1 ? constraints.join() : `sh:or ( ${constraints.map((one) => `[ ${one} ]`).join(' ')} )`;
const ofClass = (classes: readonly string[]) => classes.map((iri) => `sh:class ${ref(iri)}`);
const names = (classes: readonly string[]) => listOf(classes.map(compact));

function shape(name: string, type: 'Node' | 'Property', code: Code, lines: readonly string[]): string {
  const id = /^[\w-]+$/.test(name) ? `bg:shape-${name}` : `<${PREFIXES.bg}shape-${encodeURIComponent(name)}>`;
  return `\n${id} a sh:${type}Shape ;\n  ${[`bg:code "${code}"`, ...lines].join(' ;\n  ')} .\n`;
}

const INHERITABLE = ['Brand', 'Context', 'Policy', 'BrandExpression'].map(brando);

const NUMBERS = ['xsd:integer', 'xsd:decimal', 'xsd:double'].map(datatype);
const integer = (bounds: string) => [`${datatype('xsd:integer')} ; ${bounds}`];
const signed = (bits: bigint) =>
  integer(`sh:minInclusive ${-(2n ** (bits - 1n))} ; sh:maxExclusive ${2n ** (bits - 1n)}`);
const textLike = (pattern: string) => [`${datatype('xsd:string')} ; sh:pattern "^${pattern}$"`];
const DATE = '[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])';

/** JSON and YAML cannot name a datatype, so a value of one may be written as a plain number or string. */
const PLAIN_FORMS = new Map([
  ['decimal', NUMBERS],
  ['double', NUMBERS],
  ['float', NUMBERS],
  ['int', signed(32n)],
  ['long', signed(64n)],
  ['nonNegativeInteger', integer('sh:minInclusive 0')],
  ['positiveInteger', integer('sh:minInclusive 1')],
  ['date', textLike(DATE)],
  ['dateTime', textLike(`${DATE}T[0-9]{2}(:[0-9]{2}){2}([.][0-9]+)?(Z|[+-][0-9]{2}:[0-9]{2})?`)],
]);

/** The constraints of which a value must meet one, and how to say so. */
function expectation(
  { kind, ranges }: Property,
  { classes }: Vocabulary,
): readonly [readonly string[], string] | undefined {
  switch (kind) {
    case 'link':
      // Files, products and external systems need no description.
      if (ranges.length === 0 || !ranges.every((range) => classes.get(range)))
        return [['sh:nodeKind sh:BlankNodeOrIRI'], 'must be a link'];
      return [ofClass(ranges), `must link to a ${names(ranges)}`];
    case 'inheritance':
      return [
        [datatype('xsd:boolean'), datatype('xsd:string'), ...ofClass(INHERITABLE)],
        'must be true, false, text, or a link to a brand, context, policy or token',
      ];
    case 'boolean':
      return [[datatype('xsd:boolean')], 'must be true or false'];
    case 'rank':
      return [[datatype('xsd:integer'), datatype('xsd:string')], 'must be a whole number or text'];
    case 'url':
      return [[datatype('xsd:string'), datatype('xsd:anyURI'), 'sh:nodeKind sh:BlankNodeOrIRI'], 'must be a URL'];
    case 'json':
      return [[datatype('xsd:string')], 'must be a JSON object'];
    case 'code':
    case 'tags':
    case 'gtins':
      return [[datatype('xsd:string')], 'must be text'];
    case 'typed': {
      const allowed = ranges
        .filter((range) => range.startsWith(PREFIXES.xsd))
        .flatMap((range) => [datatype(ref(range)), ...(PLAIN_FORMS.get(lastSegment(range)) ?? [])]);
      return allowed.length > 0 ? [unique(allowed), `must be of type ${names(ranges)}`] : undefined;
    }
    default:
      return [[datatype('xsd:string'), datatype('rdf:langString')], 'must be text'];
  }
}

function propertyShapes(property: Property, vocabulary: Vocabulary): string {
  const { iri, domains } = property;
  const name = iri.startsWith(PREFIXES.brando) ? property.name : iri;
  const target = `sh:targetSubjectsOf ${ref(iri)}`;
  const expected = expectation(property, vocabulary);
  // A value stands under each superproperty too, and one fault should give one result.
  const isCheckedAbove = vocabulary.properties
    .lineage(iri)
    .filter((above) => !vocabulary.properties.lineage(above.iri).includes(property))
    .some((above) => String(expectation(above, vocabulary)) === String(expected));
  const message = (text: string) => `sh:message ${JSON.stringify(text)}`;
  return [
    expected &&
      !isCheckedAbove &&
      shape(`${name}-value`, 'Property', 'wrong-value', [
        target,
        `sh:path ${ref(iri)}`,
        anyOf(expected[0]),
        message(expected[1]),
      ]),
    domains.length > 0 &&
      shape(`${name}-domain`, 'Node', 'outside-domain', [
        'sh:severity sh:Warning',
        target,
        anyOf(ofClass(domains)),
        message(`belongs on a ${names(domains)}`),
      ]),
  ]
    .filter(Boolean)
    .join('');
}

function faultShapes(faults: readonly string[] | undefined): string {
  return Object.entries(FAULTS)
    .filter(([code]) => !faults || faults.includes(code))
    .map(([code, [severity, meaning]]) =>
      shape(code, 'Property', code as Code, [
        `sh:severity sh:${SEVERITY_NAMES[severity]}`,
        `sh:targetSubjectsOf bg:fault-${code}`,
        `sh:path bg:fault-${code}`,
        'sh:maxLength 0',
        `sh:message ${JSON.stringify(meaning)}`,
      ]),
    )
    .join('');
}

/** What a graph uses. A shape for anything else has no target in it, and need not be loaded. */
interface InUse {
  readonly properties: ReadonlySet<string>;
  readonly faults: readonly string[];
}

/** The files of shapes/ by name, as Turtle. */
export function shapeFiles(
  vocabulary: Vocabulary,
  inUse?: InUse,
): Record<'vocabulary.ttl' | 'faults.ttl' | 'rules.ttl', string> {
  const properties = vocabulary.properties.all.filter(({ iri }) => !inUse || inUse.properties.has(iri));
  return {
    'vocabulary.ttl': `# The kind of value and the domain of each property. \`npm run generate\` writes this file from vocab/.\n\n${HEADER}${properties.map((property) => propertyShapes(property, vocabulary)).join('')}`,
    'faults.ttl':
      '# What SHACL Core cannot work out is derived as bg:fault-CODE triples, each of which holds a message.\n' +
      `# No message is empty, so sh:maxLength 0 gives one result for each. \`npm run generate\` writes this file.\n\n${HEADER}${faultShapes(inUse?.faults)}`,
    'rules.ttl': readFileSync(packagePath('shapes/rules.ttl'), 'utf8'),
  };
}

export function allShapes(vocabulary: Vocabulary, inUse?: InUse): string {
  return Object.values(shapeFiles(vocabulary, inUse)).join('\n');
}
