import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { BrandgraphError } from '../common/errors.js';
import { closest, listOf, quote } from '../common/text.js';
import type { Derivation } from '../derive/derive.js';
import type { Input } from '../read/inputs.js';
import { describe, read } from '../read/read.js';
import { LINK, type Statement } from '../read/statement.js';
import { asTerms } from '../store/quads.js';
import { BLANK, PREFIXES, compact, lastSegment, owl, rdf, rdfs, sh, xsd } from '../vocabulary/namespaces.js';
import { nearMiss } from '../vocabulary/suggest.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { SEVERITY_NAMES } from './shapes.js';

const TARGETS = ['targetClass', 'targetNode', 'targetSubjectsOf', 'targetObjectsOf'];
const CORE = [
  ...TARGETS,
  ...'class datatype nodeKind minCount maxCount minExclusive minInclusive maxExclusive maxInclusive minLength maxLength pattern flags languageIn uniqueLang equals disjoint lessThan lessThanOrEquals not and or xone node property qualifiedValueShape qualifiedMinCount qualifiedMaxCount qualifiedValueShapesDisjoint closed ignoredProperties hasValue in'.split(
    ' ',
  ),
  ...'path inversePath alternativePath zeroOrMorePath oneOrMorePath zeroOrOnePath severity message deactivated name description order group defaultValue declare prefix namespace'.split(
    ' ',
  ),
];
const BEYOND_CORE = [
  'sparql',
  'target',
  'select',
  'ask',
  'validator',
  'nodeValidator',
  'propertyValidator',
  'rule',
  'js',
  'expression',
].map(sh);

const TAKE_SHAPE = ['node', 'property', 'not', 'qualifiedValueShape'];
const TAKE_IRI = [
  ...TAKE_SHAPE,
  ...'targetClass targetSubjectsOf targetObjectsOf class datatype nodeKind severity'.split(' '),
  ...'path inversePath zeroOrMorePath oneOrMorePath zeroOrOnePath equals disjoint lessThan lessThanOrEquals'.split(' '),
];
const TAKE_LIST = ['in', 'languageIn', 'and', 'or', 'xone', 'ignoredProperties', 'alternativePath'];
const TAKE_INTEGER = ['minCount', 'maxCount', 'minLength', 'maxLength', 'qualifiedMinCount', 'qualifiedMaxCount'];
const TAKE_BOOLEAN = ['closed', 'uniqueLang', 'deactivated', 'qualifiedValueShapesDisjoint'];
const CHOICES = new Map([
  ['severity', Object.values(SEVERITY_NAMES)],
  ['nodeKind', ['IRI', 'Literal', 'BlankNode', 'BlankNodeOrIRI', 'BlankNodeOrLiteral', 'IRIOrLiteral']],
]);

/** A company's own shapes. Whatever the processor would pass over in silence is refused here, by name. */
export async function readUserShapes(
  inputs: readonly Input[],
  derivation: Derivation,
  allowHosts: readonly string[],
): Promise<RDF.Quad[]> {
  if (inputs.length === 0) return [];
  const { statements, files } = await read(inputs, { vocabulary: derivation.vocabulary, allowHosts });
  const beyond = [...BEYOND_CORE, owl('imports')]
    .map((iri) => statements.find(({ predicate }) => predicate === iri))
    .find(Boolean);
  if (beyond)
    throw refusal(
      beyond,
      `${quote(compact(beyond.predicate))} is not supported`,
      'write the rule in SHACL Core, and give each file with --shapes',
    );
  const inGraph = new Set(
    [...derivation.nodes.values()].flatMap(({ stated }) => [
      ...stated.keys(),
      ...(stated.get(rdf('type')) ?? []).map(({ value }) => value),
    ]),
  );
  const described = new Set(statements.map(({ subject }) => subject));
  for (const statement of statements) {
    checkParameter(statement, described);
    checkTerm(statement, derivation.vocabulary, inGraph);
  }
  // A file may hold only shapes that those of another file refer to.
  const idle = statements.some(isTarget)
    ? files.find((name) => !statements.some(({ file, predicate }) => file.name === name && isShacl(predicate)))
    : files[0];
  if (idle !== undefined || files.length === 0) {
    throw new BrandgraphError(
      'bad-argument',
      `${idle === undefined ? 'the folder of shapes' : quote(idle, 300)} has no shape with a target, so it would check nothing; add \`sh:targetClass\``,
    );
  }

  const quads: RDF.Quad[] = [];
  const blank = <T extends RDF.Term>(term: T) =>
    term.termType === 'NamedNode' && term.value.startsWith(BLANK)
      ? DataFactory.blankNode(`own-${lastSegment(term.value)}`)
      : term;
  const emit = asTerms((subject, predicate, object) =>
    quads.push(DataFactory.quad(blank(subject), predicate, blank(object))),
  );
  for (const statement of statements) emit(statement.subject, statement.predicate, statement);
  return quads;
}

const isShacl = (iri: string) => iri.startsWith(PREFIXES.sh);

function isTarget({ predicate, value }: Statement): boolean {
  return TARGETS.map(sh).includes(predicate) || (predicate === rdf('type') && value === rdfs('Class'));
}

function checkParameter(statement: Statement, described: ReadonlySet<string>): void {
  const { predicate, value, datatype } = statement;
  if (!isShacl(predicate)) return;
  const name = lastSegment(predicate);
  const refuse = (problem: string, help?: string) =>
    refusal(statement, `${quote(compact(predicate))} ${problem}`, help);
  if (!CORE.includes(name)) {
    const meant = closest(name, CORE);
    throw refuse('is not in SHACL Core', meant && `did you mean ${quote(`sh:${meant}`)}?`);
  }
  if (TAKE_IRI.includes(name) && datatype !== LINK)
    throw refuse('must be an IRI, not text', 'in JSON-LD, write `{"@id": …}`');
  if (TAKE_LIST.includes(name) && datatype !== LINK)
    throw refuse('must be a list', 'in JSON-LD, write `{"@list": […]}`');
  if (TAKE_INTEGER.includes(name) && !/^\+?\d+$/.test(value)) throw refuse('must be a whole number');
  if (TAKE_BOOLEAN.includes(name) && datatype !== xsd('boolean')) throw refuse('must be true or false, without quotes');
  const choices = CHOICES.get(name);
  if (choices && !choices.map(sh).includes(value))
    throw refuse(`must be ${listOf(choices.map((choice) => quote(`sh:${choice}`)))}`);
  if (TAKE_SHAPE.includes(name) && !value.startsWith(BLANK) && !described.has(value))
    throw refuse(`names ${quote(value, 200)}, which no file of shapes describes`);
}

/** A misspelt Brando term as a target or class, or anywhere in a path. */
function checkTerm(statement: Statement, { classes, properties }: Vocabulary, inGraph: ReadonlySet<string>): void {
  const { predicate, value, datatype } = statement;
  if (datatype !== LINK || !value.startsWith(PREFIXES.brando) || inGraph.has(value)) return;
  const isClass = predicate === sh('targetClass') || predicate === sh('class');
  const table = isClass ? classes : properties;
  if (table.get(value) || (predicate === rdf('first') && classes.get(value))) return;
  if (!isClass && predicate !== rdf('first') && !/#(?:target\w+Of|path|\w+Path)$/.test(predicate)) return;
  const meant = nearMiss(lastSegment(value), table);
  if (meant || isClass) {
    throw refusal(
      statement,
      `${quote(compact(value))} is no term of the vocabulary or the graph, so the shape would check nothing`,
      meant && `did you mean ${quote(meant.name)}?`,
    );
  }
}

function refusal({ file, keyOffset }: Statement, message: string, help: string | undefined): BrandgraphError {
  return new BrandgraphError(
    'bad-argument',
    describe({ code: 'custom-shape', file, offset: keyOffset, message, help }),
  );
}
