import type { SelectQuery } from 'sparqljs';
import { BrandgraphError } from '../../../common/errors.js';
import { forEachFact } from '../../../sparql/query/facts-directory.js';
import { parseQuery } from '../../../sparql/query/parse.js';
import { text } from '../../../load/read/statement.js';
import { openStore } from '../../../sparql/store/open.js';
import { toSparql } from '../../../sparql/store/sparql-text.js';
import { withBlankNodes } from '../../../sparql/store/stated.js';
import type { Answer, Query, Store, Fill } from '../../../sparql/store/store.js';
import { bg } from '../../../load/vocabulary/namespaces.js';
import { unpack, type Settings, type Tasks, type Triples } from './protocol.js';

const MAX_RESULT_CHARACTERS = 100_000_000;

function sizeOf(answer: Answer): number {
  const rows = answer.type === 'ask' ? [] : answer.type === 'graph' ? answer.triples : answer.bindings;
  let size = 0;
  for (const row of rows) for (const term of Object.values(row) as { value: string }[]) size += term.value.length;
  return size;
}

/** Oxigraph builds a whole result before its rows can be counted, so it is asked for one row too many at most. */
function bounded(query: Query, settings: Settings): Query {
  const { text, type, maxRows } = query;
  if (settings.store !== 'oxigraph' || type !== 'select' || maxRows === undefined) return query;
  const syntax = parseQuery(text) as SelectQuery;
  const limit = maxRows + 1;
  if (syntax.limit === undefined && !syntax.values) return { ...query, text: `${text}\nLIMIT ${limit}` };
  return (syntax.limit ?? Infinity) > limit ? { ...query, text: toSparql({ ...syntax, limit }) } : query;
}

function fillFrom({ stated, derived, facts }: Triples): Fill {
  if (!derived || !facts) return withBlankNodes((emit) => unpack(stated, emit));
  return (emit) => {
    unpack([...stated, ...derived], (subject, predicate, value) => emit(subject, predicate, value));
    forEachFact(facts, (id, json) => emit(id, bg('json'), text(json)));
  };
}

/** The tasks of a worker that holds a store. */
export function queryingTasks(settings: Settings): Pick<Tasks, 'open' | 'query'> {
  let store: Store | undefined;
  return {
    async open(triples) {
      store = await openStore(settings.store, fillFrom(triples), settings.allowHosts);
      // The engine's own start-up is no part of any user's query.
      await store.run({ text: 'ASK {}', type: 'ask' });
    },
    async query(query) {
      const answer = await (store as Store).run(bounded(query, settings));
      if (query.maxRows === undefined || sizeOf(answer) <= MAX_RESULT_CHARACTERS) return answer;
      throw new BrandgraphError(
        'result-too-large',
        `the result has more than the limit of ${MAX_RESULT_CHARACTERS.toLocaleString('en')} characters; narrow the query`,
      );
    },
  };
}
