import { DataFactory } from 'n3';
import { validators } from 'rdf-validate-datatype';
import { listOf, quote } from '../../common/text.js';
import { valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { LINK, type Statement } from '../read/statement.js';
import { toGtin14 } from '../../rules/scope/gtins.js';
import { PREFIXES, brando, compact, lastSegment, rdf, xsd } from '../vocabulary/namespaces.js';
import type { Property, Vocabulary } from '../vocabulary/vocabulary.js';

// What a valid value is. The shapes are written from this, and so an application that never validates is warned of
// the same values that `validate` reports.

/** One way to write a valid value. */
export interface ValueForm {
  readonly datatype: string;
  /** For a link: the class that its target must have. */
  readonly linkTo?: string;
  readonly pattern?: string;
  readonly min?: bigint;
  readonly below?: bigint;
}

interface ExpectedValue {
  readonly forms: readonly ValueForm[];
  readonly message: string;
  /** Quotes would mend a number or a boolean. */
  readonly isText?: true;
}

const typed = (name: string): ValueForm => ({ datatype: xsd(name) });
const linkTo = (iri: string): ValueForm => ({ datatype: LINK, linkTo: iri });
const [STRING, BOOLEAN, INTEGER, ANY_LINK] = [typed('string'), typed('boolean'), typed('integer'), { datatype: LINK }];
const NUMBERS = ['integer', 'decimal', 'double'].map(typed);
const signed = (bits: bigint) => [{ ...INTEGER, min: -(2n ** (bits - 1n)), below: 2n ** (bits - 1n) }];
const DATE = '[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])';

/** JSON and YAML cannot name a datatype, so a value of one may be written as a plain number or string. */
const PLAIN_FORMS = new Map<string, readonly ValueForm[]>([
  ['decimal', NUMBERS],
  ['double', NUMBERS],
  ['float', NUMBERS],
  ['int', signed(32n)],
  ['long', signed(64n)],
  ['nonNegativeInteger', [{ ...INTEGER, min: 0n }]],
  ['positiveInteger', [{ ...INTEGER, min: 1n }]],
  ['date', [{ ...STRING, pattern: `^${DATE}$` }]],
  ['dateTime', [{ ...STRING, pattern: `^${DATE}T[0-9]{2}(:[0-9]{2}){2}([.][0-9]+)?(Z|[+-][0-9]{2}:[0-9]{2})?$` }]],
]);

const PLAIN_TEXT: ExpectedValue = { forms: [STRING], message: 'must be text', isText: true };
const PROSE: ExpectedValue = { ...PLAIN_TEXT, forms: [STRING, { datatype: rdf('langString') }] };

/** Any other kind takes prose, except those that go by the property's ranges. */
const BY_KIND: Partial<Record<Property['kind'], ExpectedValue>> = {
  link: { forms: [ANY_LINK], message: 'must be a link' },
  inheritance: {
    forms: [BOOLEAN, STRING, ...['Brand', 'Context', 'Policy', 'BrandExpression'].map(brando).map(linkTo)],
    message: 'must be true, false, text, or a link to a brand, context, policy or token',
  },
  boolean: { forms: [BOOLEAN], message: 'must be true or false' },
  rank: { forms: [INTEGER, STRING], message: 'must be a whole number or text' },
  url: { forms: [STRING, typed('anyURI'), ANY_LINK], message: 'must be a URL' },
  json: { forms: [STRING], message: 'must be a JSON object' },
  code: PLAIN_TEXT,
  tags: PLAIN_TEXT,
  gtins: PLAIN_TEXT,
};

/** Undefined where any value will do. */
export function expectationOf({ kind, ranges }: Property, { classes }: Vocabulary): ExpectedValue | undefined {
  const names = () => listOf(ranges.map(compact));
  // Files, products and external systems need no description.
  if (kind === 'link' && ranges.length > 0 && ranges.every((range) => classes.get(range)))
    return { forms: ranges.map(linkTo), message: `must link to a ${names()}` };
  if (kind !== 'typed') return BY_KIND[kind] ?? PROSE;
  const forms = ranges
    .filter((range) => range.startsWith(PREFIXES.xsd))
    .flatMap((range) => [{ datatype: range }, ...(PLAIN_FORMS.get(lastSegment(range)) ?? [])]);
  return forms.length > 0 ? { forms, message: `must be of type ${names()}` } : undefined;
}

function hasForm({ value, datatype }: Statement, form: ValueForm, { nodes, vocabulary }: StatedGraph): boolean {
  if (datatype !== form.datatype) return false;
  if (form.linkTo) {
    const target = nodes.get(value);
    const types = target ? valuesOf(target, rdf('type')) : [];
    return types.some((type) => vocabulary.classes.lineage(type.value).some(({ iri }) => iri === form.linkTo));
  }
  if (datatype === LINK || datatype === STRING.datatype) return !form.pattern || new RegExp(form.pattern).test(value);
  // The SHACL processor asks the same library whether a literal is well formed.
  if (validators.find(DataFactory.namedNode(datatype))?.(value) === false) return false;
  return (
    (form.min === undefined || BigInt(value) >= form.min) && (form.below === undefined || BigInt(value) < form.below)
  );
}

export interface WrongValue {
  readonly at: Statement;
  /** Said where the value takes a rule with it. */
  readonly message?: string;
}

/** The values of a node that are of the wrong kind, or that link to nothing or to the wrong class. */
export function wrongValues(node: GraphNode, graph: StatedGraph): WrongValue[] {
  const wrong: WrongValue[] = [];
  for (const [predicate, values] of node.properties) {
    const property = graph.vocabulary.properties.get(predicate);
    const forms = property && expectationOf(property, graph.vocabulary)?.forms;
    if (!forms) continue;
    const where = () => `${quote(property.name)} of ${quote(lastSegment(node.id))}`;
    const takesGtins = predicate === brando('appliesToGTIN');
    for (const at of values) {
      if (forms.some((form) => hasForm(at, form, graph)) && (!takesGtins || toGtin14(at.value))) continue;
      if (predicate === brando('retrievableInLLM')) {
        const holder = node.classes.includes(brando('BrandExpression')) ? 'token' : 'policy';
        wrong.push({ at, message: `${where()} is neither true nor false, so the ${holder}'s text is withheld` });
      } else if (at.datatype === LINK && forms.some((form) => form.linkTo) && !graph.nodes.has(at.value)) {
        wrong.push({ at, message: `${where()} links to ${quote(compact(at.value), 300)}, which no file describes` });
      } else {
        wrong.push({ at });
      }
    }
  }
  return wrong;
}
