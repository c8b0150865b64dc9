import { BrandgraphError, causeOf } from '../../common/errors.js';
import { closest, listOf, quote } from '../../common/text.js';
import type { Derivation } from '../../load/derive/derive.js';
import type { Input } from '../../load/read/files/inputs.js';
import { read } from '../../load/read/read.js';
import { LINK, link, type Statement } from '../../load/read/statement.js';
import { BLANK, PREFIXES, compact, lastSegment, owl, rdf, rdfs, sh, xsd } from '../../load/vocabulary/namespaces.js';
import { nearMiss } from '../../load/vocabulary/suggest.js';
import type { Vocabulary } from '../../load/vocabulary/vocabulary.js';
import { SEVERITY_NAMES } from '../shapes.js';
import { ShapeSet, refusal } from './shape-set.js';
import { toRegExp } from './validators.js';

const TARGETS = ['targetClass', 'targetNode', 'targetSubjectsOf', 'targetObjectsOf', 'target'];
const KNOWN = [
  ...TARGETS,
  ...'class datatype nodeKind minCount maxCount minExclusive minInclusive maxExclusive maxInclusive minLength maxLength pattern flags languageIn uniqueLang equals disjoint lessThan lessThanOrEquals not and or xone node property qualifiedValueShape qualifiedMinCount qualifiedMaxCount qualifiedValueShapesDisjoint closed ignoredProperties hasValue in'.split(
    ' ',
  ),
  ...'path inversePath alternativePath zeroOrMorePath oneOrMorePath zeroOrOnePath severity message deactivated name description order group defaultValue declare prefix namespace'.split(
    ' ',
  ),
  ...'sparql select ask prefixes parameter optional labelTemplate validator nodeValidator propertyValidator'.split(' '),
  ...'shapesGraph suggestedShapesGraph'.split(' '),
];
const UNSUPPORTED = ['rule', 'js', 'expression', 'entailment', 'returnType'].map(sh);

/** Editors import these as a habit. They hold no rule for a graph, so nothing is lost unless a term of DASH is used. */
const DASH = 'http://datashapes.org/dash';
const LIBRARIES = [DASH, PREFIXES.sh, PREFIXES.rdf, PREFIXES.rdfs, PREFIXES.owl].map((iri) => iri.replace(/#$/, ''));

const TAKE_SHAPE = ['node', 'property', 'not', 'qualifiedValueShape'];
const TAKE_IRI = [
  ...TAKE_SHAPE,
  ...'targetClass targetSubjectsOf targetObjectsOf class datatype nodeKind severity sparql target'.split(' '),
  ...'path inversePath zeroOrMorePath oneOrMorePath zeroOrOnePath equals disjoint lessThan lessThanOrEquals'.split(' '),
];
const TAKE_LIST = ['in', 'languageIn', 'and', 'or', 'xone', 'ignoredProperties', 'alternativePath'];
const TAKE_INTEGER = ['minCount', 'maxCount', 'minLength', 'maxLength', 'qualifiedMinCount', 'qualifiedMaxCount'];
const TAKE_BOOLEAN = ['closed', 'uniqueLang', 'deactivated', 'optional', 'qualifiedValueShapesDisjoint'];
const CHOICES = new Map([
  ['severity', Object.values(SEVERITY_NAMES)],
  ['nodeKind', ['IRI', 'Literal', 'BlankNode', 'BlankNodeOrIRI', 'BlankNodeOrLiteral', 'IRIOrLiteral']],
]);

/** A company's own shapes. Whatever the processor would pass over in silence is refused here, by name. */
export async function readUserShapes(
  inputs: readonly Input[],
  derivation: Derivation,
  allowHosts: readonly string[],
): Promise<ShapeSet | undefined> {
  if (inputs.length === 0) return undefined;
  const { statements: stated, files } = await read(inputs, { vocabulary: derivation.vocabulary, allowHosts });
  const given = new ShapeSet(stated);
  // A report that is kept beside the shapes is no shape.
  const reports = new Set(
    ['ValidationReport', 'ValidationResult'].flatMap((type) => given.typed(sh(type)).map(({ subject }) => subject)),
  );
  const statements = [...stated.filter(({ subject }) => !reports.has(subject)), ...classTargets(given)];
  checkImports(given);
  const inGraph = new Set(
    [...derivation.nodes.values()].flatMap(({ stated }) => [
      ...stated.keys(),
      ...(stated.get(rdf('type')) ?? []).map(({ value }) => value),
    ]),
  );
  for (const statement of statements) {
    checkParameter(statement, given);
    checkTerm(statement, derivation.vocabulary, inGraph);
  }
  for (const query of [...given.withProperty(sh('select')), ...given.withProperty(sh('ask'))]) {
    for (const value of (await import('./queries.js')).irisOf(given, query))
      checkTerm({ ...query, ...link(value), predicate: rdf('first') }, derivation.vocabulary, inGraph, true);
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

  return new ShapeSet(statements.map((statement) => withOwnBlanks(statement, derivation)));
}

const isShacl = (iri: string) => iri.startsWith(PREFIXES.sh);
const isTarget = ({ predicate }: Statement) => TARGETS.map(sh).includes(predicate);

/** A shape that is a class too targets its own instances. */
function classTargets(shapes: ShapeSet): Statement[] {
  const isShape = (node: string) =>
    shapes.about(node).some(({ predicate, value }) => isShacl(predicate === rdf('type') ? value : predicate));
  return [...shapes.typed(rdfs('Class')), ...shapes.typed(owl('Class'))]
    .filter(({ subject }) => isShape(subject))
    .map((typing) => ({ ...typing, predicate: sh('targetClass'), ...link(typing.subject) }));
}

/** Blank nodes are numbered apart from the graph's. But in a file that is both shapes and data, a target is the graph's. */
function withOwnBlanks(statement: Statement, { nodes }: Derivation): Statement {
  const { subject, predicate, value, datatype, file, offset } = statement;
  const own = (id: string) => (id.startsWith(BLANK) ? `${BLANK}own-${lastSegment(id)}` : id);
  const inData =
    predicate === sh('targetNode') && value.startsWith(BLANK)
      ? [...nodes.values()]
          .flatMap(({ stated }) => stated.get(predicate) ?? [])
          .find((other) => other.offset >= offset && other.file.text.startsWith(file.text, other.offset - offset))
      : undefined;
  return { ...statement, subject: own(subject), value: inData?.value ?? (datatype === LINK ? own(value) : value) };
}

function checkImports(shapes: ShapeSet): void {
  const usesDash = shapes.statements.some(
    ({ predicate, value }) => predicate.startsWith(`${DASH}#`) || /^http:\/\/datashapes\.org\/dash#./.test(value),
  );
  for (const statement of shapes.withProperty(owl('imports'))) {
    const name = statement.value.replace(/#$/, '');
    if (shapes.about(statement.value).length > 0 || (LIBRARIES.includes(name) && !(name === DASH && usesDash)))
      continue;
    throw refusal(
      statement,
      `\`owl:imports\` is not supported for ${quote(statement.value, 200)}, which no file of shapes describes`,
      'give that file with --shapes',
    );
  }
}

function checkParameter(statement: Statement, shapes: ShapeSet): void {
  const { predicate, value, datatype } = statement;
  if (!isShacl(predicate)) return;
  const name = lastSegment(predicate);
  const refuse = (problem: string, help?: string) =>
    refusal(statement, `${quote(compact(predicate))} ${problem}`, help);
  if (UNSUPPORTED.includes(predicate)) throw refuse('is not supported', 'write the rule in SHACL Core or SHACL-SPARQL');
  if (!KNOWN.includes(name)) {
    const meant = closest(name, KNOWN);
    // A file may hold data too, and what that says of a node to be checked is no parameter.
    const { subject } = statement;
    const isData =
      shapes.withProperty(sh('targetNode')).some((target) => target.value === subject) &&
      !shapes.about(subject).some((other) => other !== statement && isShacl(other.predicate));
    if (isData && !meant) return;
    throw refuse('is not in SHACL Core or SHACL-SPARQL', meant && `did you mean ${quote(`sh:${meant}`)}?`);
  }
  if (TAKE_IRI.includes(name) && datatype !== LINK)
    throw refuse('must be an IRI, not text', 'in JSON-LD, write `{"@id": …}`');
  if (TAKE_LIST.includes(name) && datatype !== LINK)
    throw refuse('must be a list', 'in JSON-LD, write `{"@list": […]}`');
  if (TAKE_INTEGER.includes(name) && !/^\+?\d+$/.test(value)) throw refuse('must be a whole number');
  if (TAKE_BOOLEAN.includes(name) && datatype !== xsd('boolean')) throw refuse('must be true or false, without quotes');
  const choices = CHOICES.get(name);
  const isOwnSeverity = name === 'severity' && !isShacl(value);
  if (choices && !isOwnSeverity && !choices.map(sh).includes(value))
    throw refuse(`must be ${listOf(choices.map((choice) => quote(`sh:${choice}`)))}`);
  if (TAKE_SHAPE.includes(name) && !value.startsWith(BLANK) && shapes.about(value).length === 0)
    throw refuse(`names ${quote(value, 200)}, which no file of shapes describes`);
  try {
    if (name === 'pattern') toRegExp(value, shapes.value(statement.subject, sh('flags'))?.value);
  } catch (error) {
    throw refuse(`cannot be run: ${causeOf(error)}`);
  }
}

/** A misspelt Brando term as a target or class, or anywhere in a path. */
function checkTerm(
  statement: Statement,
  { classes, properties }: Vocabulary,
  inGraph: ReadonlySet<string>,
  isAnyTerm = false,
): void {
  const { predicate, value, datatype } = statement;
  if (datatype !== LINK || !value.startsWith(PREFIXES.brando) || inGraph.has(value)) return;
  const isClass = predicate === sh('targetClass') || predicate === sh('class');
  const table = isClass ? classes : properties;
  if (table.get(value) || (predicate === rdf('first') && classes.get(value))) return;
  if (!isClass && predicate !== rdf('first') && !/#(?:target\w+Of|path|\w+Path)$/.test(predicate)) return;
  const meant = nearMiss(lastSegment(value), table) ?? (isAnyTerm ? nearMiss(lastSegment(value), classes) : undefined);
  if (meant || isClass) {
    throw refusal(
      statement,
      `${quote(compact(value))} is no term of the vocabulary or the graph, so the shape would check nothing`,
      meant && `did you mean ${quote(meant.name)}?`,
    );
  }
}
