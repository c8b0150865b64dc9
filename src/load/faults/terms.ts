import { isObject, memoize } from '../../common/collections.js';
import { closest, listOf, quote } from '../../common/text.js';
import { isJsonObject } from '../read/lists.js';
import { demands, isRequirement } from '../read/requirements.js';
import { LINK, type Statement } from '../read/statement.js';
import { examplesIn } from '../../rules/text/notation.js';
import { aliasOf, heldUnder } from '../vocabulary/aliases.js';
import { type Alias, TermTable, VALUE_KINDS, type Property, type VocabularyTerm } from '../vocabulary/vocabulary.js';
import { COMMON_NAMES, schemaClass, schemaProperty } from '../vocabulary/foreign.js';
import { BLANK, PREFIXES, brando, compact, isAbsolute, lastSegment, rdf, usualIri } from '../vocabulary/namespaces.js';
import { nearMiss, nearSchemaProperty, related } from '../vocabulary/suggest.js';
import { isBrandoNode, usesBrando, valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { looksLikeJson, objectsIn, parsePayload } from '../nodes/payload.js';

const KEYWORDS = ['@id', '@type', '@graph', '@context'];
const DECLARE_IT = 'if it is a term of your own, declare it with --vocab';

/** Checks that each node's terms are real ones, and that its JSON is where JSON belongs. */
export function checkTerms(graph: StatedGraph): void {
  const { classes, properties } = graph.vocabulary;
  const slips = {
    class: memoize((iri: string) => slipOf(iri, classes)),
    property: memoize((iri: string) => slipOf(iri, properties)),
  };

  const unknownColumns = memoize<Statement['file'], Set<string>>(() => new Set());

  function checkUnknown(node: GraphNode, iri: string, at: Statement, role: 'class' | 'property'): void {
    const name = iri.startsWith(PREFIXES.brando)
      ? `brando:${decodeURI(iri.slice(PREFIXES.brando.length).replace(/%(?!20)/g, '%25'))}`
      : compact(iri);
    const atKey = role === 'class' ? at : { ...at, offset: at.keyOffset };
    const keyword = name.startsWith('brando:@') && closest(name.slice('brando:'.length), KEYWORDS, 2);
    const meant = keyword || slips[role](iri);
    const prefix = /^(?!https?:|urn:|tag:|file:)([^:]+):/.exec(iri)?.[1];
    if (meant) {
      graph.fault(
        'near-miss',
        atKey,
        `${quote(name)} is not a ${isOwnTerm(meant) ? 'declared' : 'Brando'} ${role}, so ${role === 'class' ? 'the node is not checked as one' : 'its value has no effect'}`,
        `did you mean ${quote(meant)}?`,
      );
    } else if (iri.startsWith(PREFIXES.brando)) {
      // A column is named once, however many rows it has.
      if (role === 'property' && at.file.table && unknownColumns(at.file).has(iri)) return;
      unknownColumns(at.file).add(iri);
      const help = role === 'class' ? adviceOnClass(lastSegment(iri), classes.all) : adviceOn(node, at, graph);
      graph.fault(
        'unknown-term',
        atKey,
        `${quote(name)} is not a Brando ${role}; it is in the graph but has no effect`,
        help,
      );
    } else if (prefix) {
      graph.fault(
        'undeclared-prefix',
        atKey,
        `the prefix of ${quote(name)} is not declared`,
        `add ${quote(prefix)} to \`@context\``,
      );
    }
  }

  for (const node of graph.nodes.values()) {
    const types = valuesOf(node, rdf('type'));
    for (const at of types)
      if (at.datatype === LINK && !classes.get(at.value)) checkUnknown(node, at.value, at, 'class');
    let firstKnown: Statement | undefined;
    for (const [predicate, values] of node.stated) {
      const property = properties.get(predicate);
      const [first] = values as [Statement];
      const alias = aliasOf(predicate, graph.vocabulary);
      if (alias && alias.relation !== 'same') for (const at of values) checkAlias(alias, at, graph);
      else if (property) checkValues(property, values, graph);
      else checkUnknown(node, predicate, first, 'property');
      if (property?.domains.length) firstKnown ??= first;
    }
    if (types.length === 0 && (isBrandoNode(node) || (firstKnown && usesBrando(node)))) {
      const likely = node.classes[0] ? [node.classes[0]] : (properties.get(firstKnown?.predicate ?? '')?.domains ?? []);
      graph.fault(
        'missing-type',
        node,
        `${node.id.startsWith(BLANK) ? 'this object' : quote(lastSegment(node.id))} has no \`@type\``,
        `add ${listOf(likely.map((iri) => quote(compact(iri))))}`,
      );
    }
  }
}

/** Reports what reading could not bring to v1.3 of a backward link, or of an object such as `tokenStyle`. */
function checkAlias(alias: Alias, at: Statement, { nodes, vocabulary, fault }: StatedGraph): void {
  const name = quote(compact(alias.iri));
  const atKey = { ...at, offset: at.keyOffset };
  const targets = listOf(alias.targets.map((iri) => quote(lastSegment(iri))));
  if (alias.relation === 'holds') {
    const keys = objectsIn(at).flatMap((payload) => Object.keys(payload));
    const idle = keys.filter((key) => !heldUnder(key, alias, vocabulary)).map((key) => quote(key));
    if (keys.length === 0 || idle.length > 0)
      fault(
        'unknown-term',
        atKey,
        `${name} is not a Brando property; ${idle.length > 0 ? `nothing comes of its ${listOf(idle, 'and')}` : 'it has no effect'}`,
        `write Brando properties on the node itself; only ${targets} is read from here`,
      );
  } else if (at.datatype !== LINK || !nodes.has(at.value)) {
    fault(
      'unmatched-name',
      at,
      `${name} links to ${quote(compact(at.value), 300)}, which no file describes, so it has no effect`,
      'correct the id, or load the file that describes it',
    );
  } else if (alias.iri.startsWith(PREFIXES.brando)) {
    fault(
      'unknown-term',
      atKey,
      `${name} is not a Brando property, and has no effect on a node of this class`,
      `link the other way, with ${targets}`,
    );
  }
}

const namespaceOf = (iri: string) => iri.slice(0, Math.max(...[...'/#:'].map((mark) => iri.lastIndexOf(mark))));

/** Whether this is a full IRI outside the well-known namespaces. */
const isOwnTerm = (iri: string) => isAbsolute(iri) && compact(usualIri(iri)) === usualIri(iri);

/** The real term that an IRI is a slip for: misspelt in its namespace, or rightly spelt in a wrong one. */
function slipOf(iri: string, table: TermTable<VocabularyTerm>): string | undefined {
  const name = lastSegment(iri);
  if (iri.startsWith(PREFIXES.brando)) {
    const term = nearMiss(name, table);
    return term && (isOwnTerm(term.iri) ? term.iri : term.name);
  }
  const term = table.named(name);
  if (term && (!COMMON_NAMES.has(term.name) || /^(?!https?:|urn:)|brando/i.test(iri))) return compact(term.iri);
  const siblings = table.all.filter((own) => isOwnTerm(own.iri) && namespaceOf(own.iri) === namespaceOf(iri));
  return nearMiss(name, new TermTable(siblings))?.iri;
}

function adviceOnClass(name: string, classes: readonly VocabularyTerm[]): string {
  const foreign = schemaClass(name);
  if (foreign) return `did you mean ${quote(compact(foreign))}?`;
  return suggestion(classes.find((term) => name.endsWith(term.name)) ?? related(name, classes));
}

function suggestion(term: VocabularyTerm | undefined): string {
  return term ? `did you mean ${quote(term.name)}?` : DECLARE_IT;
}

/** Help for an invented property, from what it links to, what it holds and what it is called. */
function adviceOn(node: GraphNode, at: Statement, { nodes, vocabulary }: StatedGraph): string {
  const { all } = vocabulary.properties;
  const fitting = all.filter(({ domains }) => domains.some((domain) => node.classes.includes(domain)));
  const name = lastSegment(at.predicate);
  const target = at.datatype === LINK ? nodes.get(at.value) : undefined;
  if (target) {
    const linkTo = (to: GraphNode, from: GraphNode) =>
      all.find(
        ({ kind, ranges, domains }) =>
          kind === 'link' && to.classes.includes(ranges[0] ?? '') && from.classes.some((iri) => domains.includes(iri)),
      );
    const [forward, backward] = [linkTo(target, node), linkTo(node, target)];
    if (forward) return suggestion(forward);
    if (backward)
      return `link the other way: give ${quote(lastSegment(target.id))} a ${quote(backward.name)} that leads here`;
  }
  const foreign = schemaProperty(name) ?? nearSchemaProperty(name);
  if (foreign) return `did you mean ${quote(compact(foreign))}?`;
  if (/^inherits/.test(name)) return 'did you mean `inheritsTokens` or `inheritsPolicies`?';
  const inside = objectsIn(at).flatMap((payload) =>
    Object.keys(payload).flatMap((key) => vocabulary.properties.named(key)?.name ?? []),
  );
  if (inside.length > 0)
    return `move ${listOf(
      inside.map((key) => quote(key)),
      'and',
    )} out of it, onto a node of the class that has ${inside.length > 1 ? 'them' : 'it'}`;
  const sameKind = (property: Property) => (property.kind === 'link') === (at.datatype === LINK);
  const plural =
    at.datatype === LINK
      ? all.find(
          (property) =>
            property.name.toLowerCase().replace(/^has|y$/g, '') ===
            name.toLowerCase().replace(/^linked|(?:ie)?s$/g, ''),
        )
      : undefined;
  return suggestion(plural ?? related(name, fitting.filter(sameKind)) ?? related(name, all.filter(sameKind)));
}

function checkValues({ name, kind, iri }: Property, values: readonly Statement[], graph: StatedGraph): void {
  if (kind === 'link' || kind === 'typed') return;
  const { fault, vocabulary } = graph;
  for (const at of values) {
    if (isRequirement(at.value) && demands(iri, vocabulary)) continue;
    if (kind === 'json' || (iri === brando('appliesTo') || kind === 'inheritance' ? /^\s*\{/.test(at.value) : false)) {
      const { json, error } = parsePayload(at.value);
      const isObjects = Array.isArray(json) ? json.length > 0 && json.every(isObject) : isObject(json);
      if (error ?? !isObjects)
        fault(
          'unreadable-payload',
          at,
          `${quote(name)} must hold a JSON object: ${error ?? `${quote(at.value, 40)} is not one`}`,
          'write it as an object; it needs no quotes around it',
        );
    } else if (!VALUE_KINDS[kind].json && looksLikeJson(at) && isJsonObject(at.value) && !at.details?.kind) {
      fault(
        'object-for-text',
        at,
        `${quote(name)} holds an object where ${kind === 'terms' ? 'terms belong, so the terms inside are not enforced' : 'a plain value belongs'}`,
        /prohibited/i.test(name)
          ? 'write a list of texts, or of objects with one `term` each'
          : isRequirement(at.value)
            ? 'move it to `mustDos`'
            : VALUE_KINDS[kind].many
              ? 'write a list of texts'
              : undefined,
      );
    }
  }
  const [only, second] = values;
  if (
    kind === 'terms' &&
    /prohibited/i.test(name) &&
    only &&
    !second &&
    /,\s*\D/.test(only.value) &&
    !isJsonObject(only.splitFrom ?? only.value) &&
    examplesIn(only.value).length === 0
  ) {
    fault(
      'comma-list',
      only,
      `the only term in ${quote(name)} holds commas, and is matched as one phrase`,
      'if these are several terms, write a list or separate them with semicolons',
    );
  }
}
