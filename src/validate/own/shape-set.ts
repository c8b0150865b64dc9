import { groupBy } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { ancestry } from '../../load/nodes/nodes.js';
import { describe } from '../../load/read/read.js';
import type { Statement } from '../../load/read/statement.js';
import { rdf, rdfs } from '../../load/vocabulary/namespaces.js';

/** What a company's files of shapes state, each value with its place. */
export class ShapeSet {
  private readonly bySubject: Map<string, Statement[]>;
  private readonly byPredicate: Map<string, Statement[]>;

  constructor(readonly statements: readonly Statement[]) {
    this.bySubject = groupBy(statements, ({ subject }) => subject);
    this.byPredicate = groupBy(statements, ({ predicate }) => predicate);
  }

  about(subject: string): readonly Statement[] {
    return this.bySubject.get(subject) ?? [];
  }

  withProperty(predicate: string): readonly Statement[] {
    return this.byPredicate.get(predicate) ?? [];
  }

  values(subject: string, predicate: string): Statement[] {
    return this.about(subject).filter((statement) => statement.predicate === predicate);
  }

  value(subject: string, predicate: string): Statement | undefined {
    return this.about(subject).find((statement) => statement.predicate === predicate);
  }

  /** The nodes that a property leads to in any number of steps, `start` included. */
  reach(start: string, predicate: string): string[] {
    return ancestry(start, (node) => this.values(node, predicate).map(({ value }) => value));
  }

  list(head: string): Statement[] {
    return this.reach(head, rdf('rest'))
      .reverse()
      .flatMap((cell) => this.values(cell, rdf('first')));
  }

  /** The statements that give a node this type, or one below it. */
  typed(type: string): Statement[] {
    return this.withProperty(rdf('type')).filter(({ value }) => this.reach(value, rdfs('subClassOf')).includes(type));
  }
}

export function refusal({ file, keyOffset }: Statement, message: string, help?: string): BrandgraphError {
  return new BrandgraphError(
    'bad-argument',
    describe({ code: 'custom-shape', file, offset: keyOffset, message, help }),
  );
}
