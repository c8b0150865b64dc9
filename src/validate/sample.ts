import type * as RDF from '@rdfjs/types';
import { append, groupBy, memoize } from '../common/collections.js';
import type { Emit } from '../load/derive/scope-triples.js';
import { LINK, isText, type Value } from '../load/read/statement.js';
import type { Fill } from '../sparql/store/store.js';
import { PREFIXES, rdf, sh } from '../load/vocabulary/namespaces.js';

// Our shapes cannot tell one of a thousand plain texts from another. So the processor first gets one triple of each
// kind, and then all triples of only those properties in which it found something. Given every triple, it
// takes 6 times as long on 100 brands, and loading and validating them together takes 1.75 times as long.

/** What these ask of a triple is in its kind. */
const OF_KIND = ['targetSubjectsOf', 'path', 'severity', 'message', 'datatype', 'class', 'nodeKind', 'or'].map(sh);

/** For each property, the patterns that tell its values apart. Undefined where shapes look at more than those. */
function patternsIn(shapes: readonly RDF.Quad[]): Map<string, RegExp[] | undefined> {
  const about = groupBy(shapes, ({ subject }) => subject.value);
  const isPlain = (id: string, isTop: boolean): boolean =>
    (about.get(id) ?? []).every(({ predicate: { value: name }, object }) => {
      if (object.termType === 'BlankNode' && (name === sh('path') || !isPlain(object.value, false))) return false;
      if (!name.startsWith(PREFIXES.sh) || OF_KIND.includes(name)) return true;
      return isTop && (name === sh('maxCount') ? object.value === '1' : name === sh('pattern') || name === sh('flags'));
    });
  const patterns = new Map<string, RegExp[] | undefined>();
  for (const { subject, predicate, object: property } of shapes) {
    if (predicate.value !== sh('targetSubjectsOf')) continue;
    const valueOf = (name: string) =>
      about.get(subject.value)?.find((quad) => quad.predicate.value === sh(name))?.object.value;
    const [before, pattern] = [patterns.has(property.value) ? patterns.get(property.value) : [], valueOf('pattern')];
    const own = pattern === undefined ? [] : [new RegExp(pattern, valueOf('flags'))];
    patterns.set(property.value, before && isPlain(subject.value, true) ? [...before, ...own] : undefined);
  }
  return patterns;
}

/** Parts of a graph for shapes that each target the subjects of one property, and look at that property alone. */
export class Sampler {
  private readonly types = new Map<string, Value[]>();
  private readonly typesKey = memoize((id: string) => (this.types.get(id) ?? []).map(({ value }) => value).join(' '));

  constructor(private readonly graph: Fill) {
    const type = rdf('type');
    graph((subject, predicate, value) => predicate === type && append(this.types, subject, value));
  }

  /** With the types of the nodes at both ends. */
  private withTypes(emit: Emit): Emit {
    const typed = memoize((id: string) => this.types.get(id)?.forEach((type) => emit(id, rdf('type'), type)));
    return (subject, predicate, value) => {
      typed(subject);
      if (value.datatype === LINK) typed(value.value);
      emit(subject, predicate, value);
    };
  }

  oneOfEachKind(shapes: readonly RDF.Quad[]): Fill {
    const patterns = patternsIn(shapes);
    const seen = memoize<string, (types: string) => Set<string>>(() => memoize(() => new Set<string>()));
    return (given) => {
      const emit = this.withTypes(given);
      let run: { subject: string; predicate: string; first: Value; kinds: Set<string> } | undefined;
      this.graph((subject, predicate, value) => {
        if (!patterns.has(predicate)) return;
        if (run?.subject !== subject || run.predicate !== predicate) {
          run = { subject, predicate, first: value, kinds: seen(predicate)(this.typesKey(subject)) };
        } else if (!run.kinds.has('several')) {
          run.kinds.add('several');
          for (const one of [run.first, value]) emit(subject, predicate, one);
        }
        const tests = patterns.get(predicate);
        let kind = value.datatype;
        if (!tests || !(isText(value) || kind === LINK)) kind += ` ${value.language} ${value.value}`;
        else if (kind === LINK) kind += ` ${this.typesKey(value.value)}`;
        for (const pattern of tests ?? []) if (!pattern.test(value.value)) kind += ` ${pattern.source}`;
        if (run.kinds.size < run.kinds.add(kind).size) emit(subject, predicate, value);
      });
    };
  }

  allOf(properties: ReadonlySet<string>): Fill {
    return (given) => {
      const emit = this.withTypes(given);
      if (properties.size > 0)
        this.graph((subject, predicate, value) => properties.has(predicate) && emit(subject, predicate, value));
    };
  }
}
