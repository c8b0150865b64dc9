import type { Emit, Steps } from '../../load/derive/scope-triples.js';
import { LINK, type Triple, type Value } from '../../load/read/statement.js';
import { xsd } from '../../load/vocabulary/namespaces.js';

const isBlank = (id: string | undefined) => id?.startsWith('_:');
const resource = (id: string) => (isBlank(id) ? id : `<${id}>`);

/** IRIs are escaped when they are read, and JSON's string syntax is that of N-Triples. `node` writes a link. */
export function termText({ value, datatype, language }: Value, node = resource): string {
  if (datatype === LINK) return node(value);
  return JSON.stringify(value) + (language ? `@${language}` : datatype === xsd('string') ? '' : `^^<${datatype}>`);
}

function line(subject: string, predicate: string, object: Value, graph?: string): string {
  return `${resource(subject)} <${predicate}> ${termText(object)} ${graph ? `${resource(graph)} .` : '.'}\n`;
}

export function toNTriples(triples: readonly Triple[]): string {
  return triples.map((triple) => line(triple.subject, triple.predicate, triple)).join('');
}

const BATCH_CHARACTERS = 2 * 2 ** 20;

type Take = (text: string, triples: number) => void;

/** A blank node's label holds in one text only, so those all go in the last. */
function batcher(take: Take): { emit: Emit; end: () => void } {
  const withBlanks: string[] = [];
  let lines: string[] = [];
  let size = 0;
  const flush = () => {
    if (lines.length > 0) take(lines.join(''), lines.length);
    [lines, size] = [[], 0];
  };
  return {
    emit(subject, predicate, value, graph) {
      const text = line(subject, predicate, value, graph);
      if (isBlank(subject) || isBlank(graph) || (value.datatype === LINK && isBlank(value.value)))
        return void withBlanks.push(text);
      lines.push(text);
      if ((size += text.length) > BATCH_CHARACTERS) flush();
    },
    end() {
      lines = lines.concat(withBlanks);
      flush();
    },
  };
}

/** Hands over N-Quads, about 2 MB at a time. */
export function inBatches(fill: (emit: Emit) => void, take: Take): void {
  const { emit, end } = batcher(take);
  fill(emit);
  end();
}

/** The same batches, each made only when it is asked for. */
export function* batchesOf(fill: (emit: Emit) => Steps): Generator<Parameters<Take>> {
  const ready: Parameters<Take>[] = [];
  const { emit, end } = batcher((...batch) => ready.push(batch));
  for (const steps = fill(emit); !steps.next().done;) if (ready.length > 0) yield* ready.splice(0);
  end();
  yield* ready;
}
