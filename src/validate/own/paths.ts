import { LINK, link, type Statement, type Triple } from '../../load/read/statement.js';
import { BLANK, rdf, sh } from '../../load/vocabulary/namespaces.js';
import { refusal, type ShapeSet } from './shape-set.js';

/** SPARQL's operators, and SHACL's properties for them. A sequence is a bare list. */
const OPERATORS = {
  '|': 'alternativePath',
  '*': 'zeroOrMorePath',
  '+': 'oneOrMorePath',
  '?': 'zeroOrOnePath',
  '^': 'inversePath',
} as const;

export type ShaclPath =
  string | { readonly operator: keyof typeof OPERATORS | '/'; readonly items: readonly ShaclPath[] };

export function readPath(shapes: ShapeSet, at: Statement, within: readonly string[] = []): ShaclPath {
  const node = at.value;
  if (at.datatype !== LINK || node === rdf('nil')) throw refusal(at, 'a step of a path must be a property or a path');
  if (!node.startsWith(BLANK)) return node;
  if (within.includes(node)) throw refusal(at, 'this path holds itself');
  const read = (steps: Statement[]) => steps.map((step) => readPath(shapes, step, [...within, node]));
  if (shapes.value(node, rdf('first'))) return { operator: '/', items: read(shapes.list(node)) };
  for (const operator of Object.keys(OPERATORS) as (keyof typeof OPERATORS)[]) {
    const inner = shapes.value(node, sh(OPERATORS[operator]));
    if (inner) return { operator, items: read(operator === '|' ? shapes.list(inner.value) : [inner]) };
  }
  throw refusal(at, 'this is no SHACL path', 'give a property, a list of steps, or a form such as `sh:inversePath`');
}

/** In SPARQL's syntax, with each property as `name` writes it. */
export function pathText(path: ShaclPath, name: (iri: string) => string): string {
  if (typeof path === 'string') return name(path);
  const { operator } = path;
  const isInfix = (one: string) => one === '/' || one === '|';
  const items = path.items.map((item) =>
    typeof item === 'string' || (isInfix(operator) && !isInfix(item.operator))
      ? pathText(item, name)
      : `(${pathText(item, name)})`,
  );
  return isInfix(operator) ? items.join(operator) : operator === '^' ? `^${items.join()}` : items.join() + operator;
}

/** The triples that give `subject` this path. `label` starts the names of the blank nodes. */
export function pathTriples(subject: string, predicate: string, path: ShaclPath, label: string): Triple[] {
  if (typeof path === 'string') return [{ subject, predicate, ...link(path) }];
  const list = (owner: string, property: string): Triple[] => [
    { subject: owner, predicate: property, ...link(`${label}-0`) },
    ...path.items.flatMap((item, index) => [
      ...pathTriples(`${label}-${index}`, rdf('first'), item, `${label}-${index}p`),
      {
        subject: `${label}-${index}`,
        predicate: rdf('rest'),
        ...link(index + 1 < path.items.length ? `${label}-${index + 1}` : rdf('nil')),
      },
    ]),
  ];
  if (path.operator === '/') return list(subject, predicate);
  const property = sh(OPERATORS[path.operator]);
  return [
    { subject, predicate, ...link(label) },
    ...(path.operator === '|'
      ? list(label, property)
      : path.items.flatMap((item) => pathTriples(label, property, item, `${label}p`))),
  ];
}
