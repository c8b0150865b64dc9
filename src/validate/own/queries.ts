import type { Query as Syntax } from 'sparqljs';
import { unique, walk } from '../../common/collections.js';
import { causeOf } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { irisIn, parseQuery } from '../../sparql/query/parse.js';
import { link, valueKey, type Statement } from '../../load/read/statement.js';
import { bg, compact, escapeIri, lastSegment, owl, rdf, sh } from '../../load/vocabulary/namespaces.js';
import { readPath, type ShaclPath } from './paths.js';
import { adapted, forbidden, selected, type Bindings } from './prebind.js';
import { refusal, type ShapeSet } from './shape-set.js';

export const SHAPES_GRAPH = bg('shapes');

export interface ShapeQuery {
  /** Its `sh:select` or `sh:ask`. */
  readonly source: Statement;
  readonly syntax: Syntax;
  /** What is pre-bound for every node alike. */
  readonly constants: Bindings;
}

/** One `sh:sparql` of a shape, or one use of a SPARQL-based component. */
export interface Check extends ShapeQuery {
  readonly shape: string;
  readonly path: ShaclPath | undefined;
  readonly component: string;
  readonly constraint?: string;
  readonly message: string | undefined;
}

export function checksOf(shapes: ShapeSet): Check[] {
  const isOn = (node: string) => shapes.value(node, sh('deactivated'))?.value !== 'true';
  const check = (shape: string, at: Statement, component: string, parameters: Bindings, mayAsk: boolean): Check => {
    const stated = shapes.value(shape, sh('path'));
    const path = stated && readPath(shapes, stated);
    const source = shapes.value(at.value, sh('select')) ?? (mayAsk ? shapes.value(at.value, sh('ask')) : undefined);
    if (!source)
      throw refusal(at, `${quote(compact(at.predicate))} needs \`sh:select\`${mayAsk ? ' or `sh:ask`' : ''}`);
    const constants = { ...parameters, currentShape: link(shape), shapesGraph: link(SHAPES_GRAPH) };
    const bound = ['this', ...(source.predicate === sh('ask') ? ['value'] : []), ...Object.keys(constants)];
    const message = [at.value, shape, component].map((node) => shapes.value(node, sh('message'))).find(Boolean);
    const syntax = compile(shapes, source, bound, path);
    return { source, syntax, constants, shape, path, component, message: message?.value };
  };

  const checks = shapes
    .withProperty(sh('sparql'))
    .filter(({ subject, value }) => isOn(subject) && isOn(value))
    .map((at): Check => ({
      ...check(at.subject, at, sh('SPARQLConstraintComponent'), {}, false),
      constraint: at.value,
    }));

  for (const at of ['validator', 'nodeValidator', 'propertyValidator'].flatMap((name) => shapes.withProperty(sh(name))))
    if (parametersOf(shapes, at.subject).every(({ isOptional }) => isOptional))
      throw refusal(at, 'this component has no required `sh:parameter`, so no shape can use it');

  for (const component of unique(shapes.withProperty(sh('parameter')).map(({ subject }) => subject))) {
    if (component.startsWith(sh('')) || shapes.value(component, sh('select'))) continue;
    const parameters = parametersOf(shapes, component);
    const uses = parameters.filter(({ isOptional }) => !isOptional).flatMap(({ path }) => shapes.withProperty(path));
    for (const [shape, use] of new Map(uses.map((one) => [one.subject, one]))) {
      for (const values of isOn(shape) ? combinations(shapes, shape, parameters) : []) {
        const kind = shapes.value(shape, sh('path')) ? 'propertyValidator' : 'nodeValidator';
        const validator = shapes.value(component, sh(kind)) ?? shapes.value(component, sh('validator'));
        if (!validator)
          throw refusal(
            use,
            `${quote(component, 200)} has no \`sh:${kind}\` or \`sh:validator\`, so this would check nothing`,
          );
        checks.push(check(shape, validator, component, values, true));
      }
    }
  }
  return checks;
}

/** The queries of one `sh:target`: its own, or that of its `sh:SPARQLTargetType`. */
export function targetQueries(shapes: ShapeSet, at: Statement): ShapeQuery[] {
  const source = [at, ...shapes.values(at.value, rdf('type'))]
    .map(({ value }) => shapes.value(value, sh('select')))
    .find(Boolean);
  if (!source) throw refusal(at, '`sh:target` needs `sh:select`, or a type that has one');
  const all = combinations(shapes, at.value, parametersOf(shapes, source.subject));
  if (all.length === 0) throw refusal(at, `this target lacks a parameter of ${quote(source.subject, 200)}`);
  return all.map((constants) => ({ source, constants, syntax: compile(shapes, source, Object.keys(constants)) }));
}

interface ComponentParameter {
  readonly path: string;
  readonly name: string;
  readonly isOptional: boolean;
}

const RESERVED = ['this', 'shapesGraph', 'currentShape', 'path', 'PATH', 'value'];

function parametersOf(shapes: ShapeSet, owner: string): ComponentParameter[] {
  return shapes.values(owner, sh('parameter')).map((at) => {
    const path = shapes.value(at.value, sh('path'))?.value;
    if (!path) throw refusal(at, '`sh:parameter` needs `sh:path`');
    const name = lastSegment(path);
    if (RESERVED.includes(name) || !/^[\p{L}\p{N}_]+$/u.test(name))
      throw refusal(at, `${quote(name)} cannot be the name of a parameter`);
    return { path, name, isOptional: shapes.value(at.value, sh('optional'))?.value === 'true' };
  });
}

/** Each way to choose one value for each parameter. There is none if a required one is missing. */
function combinations(shapes: ShapeSet, node: string, parameters: readonly ComponentParameter[]): Bindings[] {
  let all: Bindings[] = [{}];
  for (const { path, name, isOptional } of parameters) {
    const values = [...new Map(shapes.values(node, path).map((value) => [valueKey(value), value])).values()];
    if (values.length > 0 || !isOptional)
      all = all.flatMap((one) => values.map((value) => ({ ...one, [name]: value })));
  }
  return all;
}

function prologueOf(shapes: ShapeSet, owner: string): string {
  const namespaces = new Map<string, string>();
  const holders = shapes.values(owner, sh('prefixes')).flatMap(({ value }) => shapes.reach(value, owl('imports')));
  for (const at of holders.flatMap((holder) => shapes.values(holder, sh('declare')))) {
    const [prefix, namespace] = ['prefix', 'namespace'].map((name) => shapes.value(at.value, sh(name))?.value);
    if (prefix === undefined || !namespace || !/^[\p{L}\p{N}_.-]*$/u.test(prefix))
      throw refusal(at, '`sh:declare` needs a name as `sh:prefix`, and `sh:namespace`');
    if ((namespaces.get(prefix) ?? namespace) !== namespace)
      throw refusal(at, `the prefix ${quote(prefix)} is declared with two namespaces`);
    namespaces.set(prefix, namespace);
  }
  return [...namespaces].map(([prefix, namespace]) => `PREFIX ${prefix}: <${escapeIri(namespace)}> `).join('');
}

/** The IRIs that a query names. One that does not parse is refused where it is compiled. */
export function irisOf(shapes: ShapeSet, source: Statement): Set<string> {
  try {
    return irisIn(parseQuery(prologueOf(shapes, source.subject) + source.value));
  } catch {
    return new Set();
  }
}

function compile(shapes: ShapeSet, source: Statement, bound: readonly string[], path?: ShaclPath): Syntax {
  const name = quote(compact(source.predicate));
  const prologue = prologueOf(shapes, source.subject);
  let syntax: Syntax;
  try {
    syntax = parseQuery(prologue + source.value);
  } catch (error) {
    const cause = causeOf(error).replace(/^query:1:(\d+)/, (_, column) => `query:1:${column - prologue.length}`);
    throw refusal(source, `${name} cannot be run: ${cause}`);
  }
  const form = lastSegment(source.predicate).toUpperCase();
  if (syntax.queryType !== form) throw refusal(source, `${name} takes ${form}, not ${syntax.queryType}`);
  const reason = bound.length > 0 && forbidden(syntax, bound);
  if (reason) throw refusal(source, `SHACL does not allow ${name} to have ${reason}`);
  if (form === 'SELECT' && !selected(syntax).has('this')) throw refusal(source, `${name} must select \`$this\``);

  const result = adapted(syntax, path);
  walk(result, (node) => {
    if (node.termType === 'Variable' && node.value === 'PATH')
      throw refusal(source, '`$PATH` can stand only as the property of a triple, in a shape with `sh:path`');
    const graph = node.type === 'graph' && (node.name as { value: string }).value;
    if (node.from || (graph && (graph !== 'shapesGraph' || !bound.includes(graph))))
      throw refusal(source, 'shapes see the data as one graph, so FROM or GRAPH would match nothing');
  });
  return result;
}
