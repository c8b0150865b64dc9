import type * as RDF from '@rdfjs/types';
import { DataFactory } from 'n3';
import { BrandgraphError } from '../common/errors.js';
import { closest, quote } from '../common/text.js';
import type { Derivation } from '../derive/derive.js';
import type { Input } from '../read/inputs.js';
import { describe, read } from '../read/read.js';
import { LINK, type Statement } from '../read/statement.js';
import { asTerms } from '../store/quads.js';
import { BLANK, PREFIXES, compact, lastSegment, owl, rdf, rdfs, sh } from '../vocabulary/namespaces.js';
import { nearMiss } from '../vocabulary/suggest.js';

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

/** A company's own shapes. Whatever the processor would pass over in silence is refused here, by name. */
export async function readUserShapes(
  inputs: readonly Input[],
  derivation: Derivation,
  allowHosts: readonly string[],
): Promise<RDF.Quad[]> {
  if (inputs.length === 0) return [];
  const { statements, files } = await read(inputs, { vocabulary: derivation.vocabulary, allowHosts });
  const beyond = statements.find(({ predicate }) => BEYOND_CORE.includes(predicate) || predicate === owl('imports'));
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
  for (const statement of statements) checkNames(statement, derivation, inGraph);
  for (const file of files) {
    const own = statements.filter((statement) => statement.file.name === file);
    const hasTarget = own.some(
      ({ predicate, value }) => TARGETS.map(sh).includes(predicate) || value === rdfs('Class'),
    );
    if (!hasTarget && (files.length === 1 || !own.some(({ predicate }) => predicate.startsWith(PREFIXES.sh)))) {
      throw new BrandgraphError(
        'bad-argument',
        `${quote(file, 300)} has no shape with a target, so it would check nothing; add \`sh:targetClass\``,
      );
    }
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

function checkNames(statement: Statement, { vocabulary }: Derivation, inGraph: ReadonlySet<string>): void {
  const { predicate, value, datatype } = statement;
  if (!predicate.startsWith(PREFIXES.sh)) return;
  const name = lastSegment(predicate);
  if (!CORE.includes(name)) {
    const meant = closest(name, CORE);
    throw refusal(
      statement,
      `${quote(compact(predicate))} is not in SHACL Core`,
      meant && `did you mean ${quote(`sh:${meant}`)}?`,
    );
  }
  const isTarget = TARGETS.includes(name) && name !== 'targetNode';
  if ((isTarget || name === 'path') && datatype !== LINK)
    throw refusal(statement, `${quote(compact(predicate))} must be an IRI, not text`, 'in JSON-LD, write `{"@id": …}`');
  if (!(isTarget || name === 'path') || !value.startsWith(PREFIXES.brando) || inGraph.has(value)) return;
  const table = name === 'targetClass' ? vocabulary.classes : vocabulary.properties;
  const meant = table.get(value) ? undefined : nearMiss(lastSegment(value), table);
  if (meant || (name === 'targetClass' && !table.get(value))) {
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
