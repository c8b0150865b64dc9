import type * as RDF from '@rdfjs/types';
import { DataFactory, Parser } from 'n3';
import { uncapitalised } from '../../../common/text.js';
import { BASE } from '../../vocabulary/namespaces.js';
import { checkTurtleDepth } from './depth.js';
import { Unreadable, type SourceFile } from '../source.js';
import { LINK, type Statement } from '../statement.js';

interface Token {
  readonly type: string;
  readonly line: number;
  readonly start: number;
}

type ParseError = Error & { context?: { line?: number; token?: Token } };

/** Turtle, TriG, N-Triples or N-Quads. */
export function parseTurtle(file: SourceFile): {
  statements: Statement[];
  prefixes: Map<string, string>;
  base?: string;
} {
  checkTurtleDepth(file.text);
  const prefixes = new Map<string, string>();
  const offsets = new Map<RDF.Term, number>();
  const offsetOf = (token: Token) => file.offsetOfLine(token.line) + token.start;
  let [here, lastLiteral] = [0, 0];
  const placed = <T extends RDF.Term>(term: T, offset: number): T => (offsets.set(term, offset), term);

  // A line inside a long string may look like a directive.
  const bare = file.text.replace(/"""[^]*?"""|'''[^]*?'''/g, '');

  const parser = new Parser({
    baseIRI: BASE,
    format: mayBeQuads(file.name, bare) ? undefined : 'application/trig',
    factory: {
      ...DataFactory,
      namedNode: (iri) => placed(DataFactory.namedNode(iri), here),
      blankNode: (name) => placed(DataFactory.blankNode(name), here),
      // A literal is made one token late, when it is known whether a datatype or a language follows.
      literal: (value, kind) => placed(DataFactory.literal(value, kind as string), lastLiteral),
    },
  });
  const callbacks = {
    onPrefix: (prefix: string, iri: RDF.NamedNode) => prefixes.set(prefix, iri.value),
    onToken(token: Token) {
      here = offsetOf(token);
      if (token.type === 'literal') lastLiteral = here;
    },
  };

  let quads: RDF.Quad[];
  try {
    quads = (parser as unknown as { parse(text: string, options: typeof callbacks): RDF.Quad[] }).parse(
      file.text,
      callbacks,
    );
  } catch (error) {
    const { message, context } = error as ParseError;
    const line = file.offsetOfLine(context?.line ?? 1);
    const unexpected = /^Unexpected "(.+)" on line/.exec(message)?.[1];
    const offset = context?.token
      ? offsetOf(context.token)
      : Math.max(line, unexpected ? file.text.indexOf(unexpected, line) : 0);
    throw new Unreadable('syntax', offset, uncapitalised(message).replace(/ on line \d+\.$/, ''));
  }

  const statements = quads.map(({ subject, predicate, object, graph }): Statement => {
    const offset = offsets.get(object) || (offsets.get(subject) ?? 0);
    if (subject.termType === 'Quad' || object.termType === 'Quad') {
      throw new Unreadable(
        'syntax',
        offsets.get(predicate) || offset,
        'triple terms are not supported',
        'state the triple plainly',
      );
    }
    const value =
      object.termType === 'Literal'
        ? { value: object.value, datatype: object.datatype.value, language: object.language || undefined }
        : { value: idOf(object), datatype: LINK };
    return {
      subject: idOf(subject),
      predicate: predicate.value,
      ...value,
      file,
      offset,
      keyOffset: offsets.get(predicate) || offset,
      graph: graph.termType === 'DefaultGraph' ? undefined : idOf(graph),
    };
  });
  return { statements, prefixes, base: /^[ \t]*@?base\s+<([^>]*)>/im.exec(bare)?.[1] };
}

/** Elsewhere a fourth term is a link that lacks its comma, and must not pass for the name of a graph. */
function mayBeQuads(name: string, text: string): boolean {
  return !/\.(?:ttl|trig|nt)$/i.test(name) && !/^[ \t]*@?(?:prefix|base)\s/im.test(text);
}

function idOf(term: RDF.Term): string {
  return term.termType === 'BlankNode' ? `_:${term.value}` : term.value;
}
