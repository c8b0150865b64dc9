import { readFileSync } from 'node:fs';
import { FAULTS, type Code, type Severity } from '../common/codes.js';
import { unique } from '../common/collections.js';
import { packagePath } from '../common/files.js';
import { listOf } from '../common/text.js';
import { expectationOf, type ValueForm } from '../load/faults/values.js';
import { LINK } from '../load/read/statement.js';
import { GTIN_PATTERN } from '../rules/scope/gtins.js';
import { PREFIXES, brando, compact } from '../load/vocabulary/namespaces.js';
import type { Property, Vocabulary } from '../load/vocabulary/vocabulary.js';

export const SEVERITY_NAMES: Record<Severity, string> = { violation: 'Violation', warning: 'Warning', info: 'Info' };

const HEADER = (['bg', 'brando', 'gs1', 'rdf', 'schema', 'sh', 'xsd'] as const)
  .map((prefix) => `@prefix ${prefix}: <${PREFIXES[prefix]}> .\n`)
  .join('');

const ref = (iri: string) => (/^(?:brando|gs1|rdf|schema|xsd):/.test(compact(iri)) ? compact(iri) : `<${iri}>`);
const anyOf = (constraints: readonly string[]) =>
  constraints.length === 1 ? constraints.join() : `sh:or ( ${constraints.map((one) => `[ ${one} ]`).join(' ')} )`;
const ofClass = (classes: readonly string[]) => classes.map((iri) => `sh:class ${ref(iri)}`);
const names = (classes: readonly string[]) => listOf(classes.map(compact));

function shape(name: string, type: 'Node' | 'Property', code: Code, lines: readonly string[]): string {
  const id = /^[\w-]+$/.test(name) ? `bg:shape-${name}` : `<${PREFIXES.bg}shape-${encodeURIComponent(name)}>`;
  return `\n${id} a sh:${type}Shape ;\n  ${[`bg:code "${code}"`, ...lines].join(' ;\n  ')} .\n`;
}

/** A Turtle string in which no character is invisible. */
const literal = (text: string) =>
  JSON.stringify(text).replace(/[^\S ]/g, (space) => `\\u${space.charCodeAt(0).toString(16).padStart(4, '0')}`);

function constraintOf({ datatype, linkTo, pattern, min, below }: ValueForm): string {
  if (datatype === LINK) return linkTo ? `sh:class ${ref(linkTo)}` : 'sh:nodeKind sh:BlankNodeOrIRI';
  return [
    `sh:datatype ${ref(datatype)}`,
    min !== undefined && `sh:minInclusive ${min}`,
    below !== undefined && `sh:maxExclusive ${below}`,
    pattern && `sh:pattern ${literal(pattern)}`,
  ]
    .filter(Boolean)
    .join(' ; ');
}

/** The constraints of which a value must meet one, and how to say so. */
function expectation(property: Property, vocabulary: Vocabulary): readonly [readonly string[], string] | undefined {
  const expected = expectationOf(property, vocabulary);
  return expected && [unique(expected.forms.map(constraintOf)), expected.message];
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
    iri === brando('appliesToGTIN') &&
      shape('gtin-digits', 'Property', 'bad-gtin', [
        target,
        `sh:path ${ref(iri)}`,
        `sh:pattern ${literal(GTIN_PATTERN)}`,
        'sh:flags "i"',
        message('must have 8, 12, 13 or 14 digits'),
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
