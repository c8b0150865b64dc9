import type { Code } from '../common/codes.js';
import type { Remark } from '../common/diagnostics/diagnostic.js';
import { groupBy, lazy, memoize, unique } from '../common/collections.js';
import { closest, listOf, quote } from '../common/text.js';
import type { Derivation } from '../load/derive/derive.js';
import { isVerbal } from '../load/derive/terms.js';
import { expectationOf } from '../load/faults/values.js';
import { NameIndex } from '../load/nodes/names.js';
import { is, isBrandoNode, textsOf, valuesOf, type GraphNode } from '../load/nodes/nodes.js';
import type { Position } from '../load/read/source.js';
import { LINK, valueKey, type Statement } from '../load/read/statement.js';
import { ROUNDED_GTIN, isRounded } from '../rules/scope/gtins.js';
import { LEVELS } from '../rules/levels.js';
import { BASE, BLANK, brando, compact, lastSegment, rdf, schema, sh } from '../load/vocabulary/namespaces.js';
import { pathText } from './own/paths.js';
import type { ShaclResult } from './result.js';

export type Explained = Remark & Partial<Position>;

/** Suggestions search the whole graph, and past this many dangling links the cause is a missing file. */
const MAX_SUGGESTIONS = 50;

/** Turns SHACL results into sentences, each at the place in the user's file that caused it. */
export function explainer({ nodes, faults, vocabulary }: Derivation): (result: ShaclResult) => Explained {
  const faultsByKey = new Map(faults.map((fault) => [`${fault.code} ${fault.node} ${fault.message}`, fault]));
  // Without the memo, validating a node with 2,000 dangling links takes 2.7 times as long.
  const byValue = memoize((values: readonly Statement[]) => groupBy(values, valueKey));
  const names = new NameIndex(nodes);
  let suggestions = 0;

  const mentions = lazy(() =>
    groupBy(
      [...nodes.values()].flatMap(({ stated }) => [...stated.values()].flat()),
      valueKey,
    ),
  );

  /** The form to write for a verbal property on a node that can have a verbal token. */
  function intoVerbalToken(node: GraphNode, property: string): string | undefined {
    const takesToken = vocabulary.properties
      .get(brando('usesVerbal'))
      ?.domains.some((iri) => node.classes.includes(iri));
    if (!takesToken || !isVerbal(vocabulary.properties.get(property))) return undefined;
    return `move it into the node's verbal token: \`usesVerbal: { type: VerbalIdentity, ${lastSegment(property)}: … }\``;
  }

  /** The statement that a result is about, and where to point: at its value, its key, or else the node. */
  function sourceOf(
    node: GraphNode | undefined,
    property: string | undefined,
    { focus, value, path }: ShaclResult,
  ): { statement?: Statement | undefined; place: Position | undefined } {
    if (!node) return { place: mentions().get(valueKey(focus))?.[0] };
    const values = property ? valuesOf(node, vocabulary.properties.get(property)?.iri ?? property) : [];
    const exact = path && value && byValue(values).get(valueKey(value))?.[0];
    if (exact) return { statement: exact, place: exact };
    const statement = values.at(path ? -1 : 0);
    return { statement, place: statement ? { file: statement.file, offset: statement.keyOffset } : node.at };
  }

  function explainLink(id: string, property: string, expected: string): [Code, string, string | undefined] {
    const name = quote(lastSegment(property));
    const target = nodes.get(id);
    if (target) {
      const help =
        isBrandoNode(target) && typesOf(target).some((type) => vocabulary.classes.get(type))
          ? undefined
          : "correct that node's `@type`";
      return ['wrong-link-type', `${name} ${expected}, but ${nameOf(id)} ${describeType(target)}`, help];
    }
    const ranges = vocabulary.properties.get(property)?.ranges ?? [];
    const accept = (node: GraphNode) =>
      ranges.some((range) => vocabulary.classes.get(range))
        ? ranges.some((range) => node.classes.includes(range))
        : isBrandoNode(node) && !(property === brando('inheritsPolicies') && is(node, 'BrandExpression'));
    const wanted = lastSegment(id);
    const suggested =
      (suggestions += 1) > MAX_SUGGESTIONS
        ? undefined
        : (names.find(wanted, accept)[0] ?? names.nearest(wanted, accept));
    const help = suggested ? `did you mean ${nameOf(suggested.id)}?` : 'describe that node, or load the file that does';
    return ['dangling-link', `${name} links to ${nameOf(id)}, which no file describes`, help];
  }

  function sentence(result: ShaclResult, node: GraphNode | undefined, property: string): [string, string, string?] {
    const { code = 'custom-shape', value, message = '' } = result;
    const name = quote(lastSegment(property));
    const shown = quote(value?.value.startsWith(BLANK) ? '{…}' : (value?.value ?? ''));
    if (!result.builtIn) {
      const { focus, path, severityIri } = result;
      const where = [
        focus.value.startsWith(BLANK)
          ? 'a node with no id'
          : quote(focus.datatype === LINK ? lastSegment(focus.value) : focus.value),
        path && (typeof path === 'string' ? name : quote(pathText(path, lastSegment))),
        value && (path || valueKey(value) !== valueKey(focus)) && shown,
        !severityIri.startsWith(sh('')) && `severity ${quote(lastSegment(severityIri))}`,
      ];
      return [code, `${reasonOf(result)} (${where.filter(Boolean).join(', ')})`];
    }
    if (code === 'outside-domain') {
      const isSchemaBrand = node && typesOf(node).includes(schema('Brand'));
      return [
        code,
        `${name} ${message}, but this node ${node ? describeType(node) : ''}`,
        isSchemaBrand ? 'add `brando:Brand` to its `@type`' : node && intoVerbalToken(node, property),
      ];
    }
    if (code === 'wrong-value') {
      const declared = vocabulary.properties.get(property);
      const kind = declared?.kind;
      const takesText = declared && expectationOf(declared, vocabulary)?.isText;
      if (value?.datatype === LINK && (kind === 'link' || kind === 'inheritance'))
        return explainLink(value.value, property, message);
      return [
        code,
        `${name} ${message}, not ${value?.datatype === LINK ? 'the node ' : ''}${shown}`,
        takesText && value?.datatype !== LINK ? 'put it in quotes' : undefined,
      ];
    }
    if (code === 'bad-gtin' && isRounded(value?.value ?? ''))
      return [code, `${shown} in ${name} ${ROUNDED_GTIN.message}`, ROUNDED_GTIN.help];
    const level = code === 'unknown-level' && closest(value?.value ?? '', LEVELS);
    return [
      code,
      value ? `${shown} in ${name} ${message}` : `${name} ${message}`,
      level ? `did you mean ${quote(level)}?` : undefined,
    ];
  }

  return (result) => {
    const fault = result.builtIn && faultsByKey.get(`${result.code} ${result.focus.value} ${result.value?.value}`);
    if (fault) return fault;
    const node = result.focus.datatype === LINK ? nodes.get(result.focus.value) : undefined;
    const property = typeof result.path === 'object' ? undefined : (result.path ?? result.target);
    const { statement, place } = sourceOf(node, property, result);
    // The author may have written a subproperty of the shape's property.
    const [code, message, help] = sentence(result, node, statement?.predicate ?? property ?? '');
    return { code, message, help, node: result.focus.value, property, file: place?.file, offset: place?.offset };
  };
}

/** What a company's shape has against a node. */
function reasonOf({ message, component, alternatives }: ShaclResult): string {
  // Without `sh:message`, the processor has no words for some constraints, and names a blank shape in others.
  const isTelling = message && !/^Value does (?:not )?have shape (?:Blank node|$)/.test(message);
  const name = lastSegment(component).replace('ConstraintComponent', '');
  const constraint = component.startsWith(sh(''))
    ? `sh:${name.replace(/^(?:SPARQL|.)/, (first) => first.toLowerCase())}`
    : lastSegment(component);
  const reason = isTelling ? message.replaceAll(`Blank node ${BLANK}`, '_:') : `${quote(constraint)} is not met`;
  const each = alternatives?.map((results, index) => {
    const reasons = results.map(
      (one) => (one.path ? `${quote(pathText(one.path, lastSegment))}: ` : '') + reasonOf(one),
    );
    return `[${index + 1}] ${listOf(unique(reasons), 'and', 3)}`;
  });
  return each?.length ? `${reason}: ${each.join('; ')}` : reason;
}

function typesOf(node: GraphNode): string[] {
  return textsOf(node, rdf('type'));
}

function describeType(node: GraphNode): string {
  return typesOf(node).length > 0 ? `is a ${listOf(typesOf(node).map(compact), 'and')}` : 'has no type';
}

function nameOf(id: string): string {
  return id.startsWith(BLANK) ? 'the object here' : quote(id.replace(BASE, ''), 200);
}
