import { causeOf } from '../../common/errors.js';
import { groupBy } from '../../common/collections.js';
import { checked, variablesIn } from '../../sparql/query/parse.js';
import { LINK, link, valueKey, type Triple, type Value } from '../../load/read/statement.js';
import { deferred, openStore } from '../../sparql/store/open.js';
import { toSparql } from '../../sparql/store/sparql-text.js';
import type { RdfTerm, Fill } from '../../sparql/store/store.js';
import { BLANK, bg, rdf, sh, xsd } from '../../load/vocabulary/namespaces.js';
import type { ShaclResult } from '../result.js';
import { ROW, prebound, takesMany, type Bindings } from './prebind.js';
import { SHAPES_GRAPH, checksOf, targetQueries, type Check, type ShapeQuery } from './queries.js';
import { refusal, type ShapeSet } from './shape-set.js';

type ConstraintFailure = Pick<ShaclResult, 'path' | 'value' | 'message' | 'component' | 'constraint'>;

export interface SparqlShapes {
  /** One `sh:sparql` triple for each check, whose value is the check's id. */
  readonly links: readonly Triple[];
  /** The nodes that a shape's `sh:target` selects. */
  targets(shape: string): Promise<Value[]>;
  /** What a check says of a node. Until `answer` has run, that is nothing. */
  failures(id: string, focus: Value, values: () => Value[]): readonly ConstraintFailure[];
  /** Runs the checks that have been asked for, and says whether there were any. */
  answer(): Promise<boolean>;
}

interface ShapeQuestion {
  readonly check: Check;
  readonly rows: readonly Bindings[];
  readonly failures: ConstraintFailure[];
}

const BATCH_ROWS = 500;

export function openSparqlShapes(shapes: ShapeSet, fill: Fill, allowHosts: readonly string[]): SparqlShapes {
  const checks = new Map(checksOf(shapes).map((check, index) => [`${bg('check')}-${index}`, check]));
  const targets = shapes.withProperty(sh('target')).map((at) => [at.subject, targetQueries(shapes, at)] as const);
  const withShapes: Fill = (emit) => {
    fill(emit);
    for (const triple of shapes.statements) emit(triple.subject, triple.predicate, triple, SHAPES_GRAPH);
  };
  const store = deferred(() => openStore('n3', withShapes, allowHosts));
  const answers = new Map<string, ConstraintFailure[]>();
  const open: ShapeQuestion[] = [];

  /** The solutions for each row of bindings. */
  async function solve({ source, syntax, constants }: ShapeQuery, rows: readonly Bindings[]): Promise<Bindings[][]> {
    const used = variablesIn(syntax);
    const needed = Object.fromEntries(Object.entries(constants).filter(([name]) => used.has(name)));
    const solutions = rows.map((): Bindings[] => []);
    const size = takesMany(syntax) ? BATCH_ROWS : 1;
    for (let start = 0; start < rows.length; start += size) {
      const batch = rows.slice(start, start + size).map((row) => ({ ...needed, ...row }));
      const bound = Object.keys(batch[0] ?? {}).length > 0 ? prebound(syntax, batch) : syntax;
      const query = checked(bound, toSparql(bound), allowHosts);
      const answer = await store.run(query).catch((error: unknown) => {
        throw refusal(source, causeOf(error));
      });
      for (const { [ROW]: row, ...terms } of answer.type === 'select' ? answer.bindings : []) {
        const solution = Object.entries(terms).map(([name, term]) => [name, toValue(term)] as const);
        solutions[start + Number(row?.value ?? 0)]?.push(Object.fromEntries(solution));
      }
    }
    return solutions;
  }

  return {
    links: [...checks].map(([id, { shape }]) => ({ subject: shape, predicate: sh('sparql'), ...link(id) })),
    async targets(shape) {
      const found: Bindings[][][] = [];
      for (const query of targets.flatMap(([owner, queries]) => (owner === shape ? queries : [])))
        found.push(await solve(query, [{}]));
      return found.flat(2).flatMap((solution) => solution.this ?? []);
    },
    failures(id, focus, values) {
      const key = `${id} ${valueKey(focus)}`;
      let failures = answers.get(key);
      if (failures) return failures;
      answers.set(key, (failures = []));
      const check = checks.get(id) as Check;
      const rows = isAsk(check) ? values().map((value) => ({ this: focus, value })) : [{ this: focus }];
      open.push({ check, rows, failures });
      return failures;
    },
    async answer() {
      const byCheck = groupBy(open.splice(0), ({ check }) => check);
      for (const [check, questions] of byCheck) {
        const asked = questions.flatMap(({ rows, failures }) => rows.map((row) => ({ row, failures })));
        const solutions = await solve(
          check,
          asked.map(({ row }) => row),
        );
        for (const [index, { row, failures }] of asked.entries()) {
          const found = solutions[index] ?? [];
          for (const solution of isAsk(check) ? (found.length > 0 ? [] : [{}]) : found)
            failures.push(toFailure(check, { ...check.constants, ...row, ...solution }));
        }
      }
      return byCheck.size > 0;
    },
  };
}

const isAsk = ({ syntax }: Check) => syntax.queryType === 'ASK';

function toFailure({ source, path, message, component, constraint }: Check, solution: Bindings): ConstraintFailure {
  if (solution.failure?.value === 'true')
    throw refusal(source, `the query reports a failure for ${solution.this?.value}`);
  return {
    component,
    constraint,
    path: solution.path?.datatype === LINK ? solution.path.value : path,
    value: solution.value ?? (path ? undefined : solution.this),
    message:
      solution.message?.value ??
      message?.replace(/\{[?$]([\p{L}\p{N}_]+)\}/gu, (whole, name: string) => solution[name]?.value ?? whole),
  };
}

function toValue({ type, value, datatype = xsd('string'), 'xml:lang': language }: RdfTerm): Value {
  if (type !== 'literal') return link(type === 'bnode' ? `${BLANK}made-${value}` : value);
  return language ? { value, datatype: rdf('langString'), language } : { value, datatype };
}
