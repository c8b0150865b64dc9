import { readFileSync } from 'node:fs';
import { FAULTS, type Code, type Severity } from '../common/codes.js';
import { packagePath } from '../common/files.js';
import { listOf } from '../common/text.js';
import { PREFIXES, brando, compact, xsd } from '../vocabulary/namespaces.js';
import type { Property, Vocabulary } from '../vocabulary/vocabulary.js';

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
      // JSON cannot say which kind of number it means.
      const numbers = ['integer', 'decimal', 'double'].map(xsd);
      const allowed = ranges
        .filter((range) => range.startsWith(PREFIXES.xsd))
        .flatMap((range) => (/#(?:decimal|double|float)$/.test(range) ? [range, ...numbers] : [range]));
      return allowed.length > 0
        ? [[...new Set(allowed)].map((range) => datatype(ref(range))), `must be of type ${names(ranges)}`]
        : undefined;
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
  const message = (text: string) => `sh:message ${JSON.stringify(text)}`;
  return [
    expected &&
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
export interface InUse {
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
