import { asArray, groupBy, memoize, unique } from '../../common/collections.js';
import { listOf, quote } from '../../common/text.js';
import { LEVELS } from '../../rules/levels.js';
import { kindOf } from '../../rules/text/terms.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import { BLANK } from '../../load/vocabulary/namespaces.js';
import { NOUNS, describeEdge, nodeName, triggerDirection, type Aspect } from './describe.js';
import { InForce } from './in-force.js';
import type { ValueMeaning } from './node-classes.js';
import { ALL, NONE, Sets, type RequestSet } from './sets.js';
import { identityOf, scopeKey, type Side } from './side.js';
import { Space } from './space.js';
import { atLeast, subjectsOf, type Route, type Subject } from './subjects.js';
import type { Change } from './types.js';

/** A change to one brand, with the set of requests that it affects. */
export interface FoundChange extends Pick<Change, 'kind' | 'direction' | 'subject' | 'message'> {
  readonly node: RuntimeNode;
  readonly set: RequestSet;
  readonly isPartial?: boolean;
}

/** The fields of a policy or a rule whose changes show as those of a subject or of its requests. */
const COMPARED =
  /^(?:id|type|location|extensions|asWritten|appliesTo.*|effectiveDuring|startDate|endDate|enforcementLevel|retrievableInLLM|guardRails|must(?:Not)?Dos|(?:approved|prohibited)Terms|inherits.*|policies)$/;

/** Compares the two sides of a space. */
export class Comparison {
  private readonly sets: Sets;
  private readonly subjects: readonly [Map<string, Subject>, Map<string, Subject>];
  private readonly everywhere: readonly [InForce, InForce];
  /** What is the same in both sides can differ only where a context's scope or place has changed. */
  private readonly nearby: readonly [InForce, InForce];
  private readonly moved: RequestSet;
  private readonly found: FoundChange[] = [];
  /** What a change to a policy or a rule accounts for, so that its parts are not listed again. */
  private readonly explained = new Map<string, RequestSet>();

  constructor(private readonly space: Space) {
    this.sets = space.sets;
    const [before, after] = space.sides as [Side, Side];
    this.subjects = [subjectsOf(before), subjectsOf(after)];
    this.everywhere = this.pair(space.complete);
    const anywhere = this.pair(ALL);
    const keys = [before, after].map(({ model }) => model.contexts.map((context) => this.keyOf(context)));
    const shared = keys.map((own, side) => own.filter((key) => keys[1 - side]?.includes(key)));
    const isSteady = (key: string) => shared[0]?.includes(key) && shared[0].indexOf(key) === shared[1]?.indexOf(key);
    this.moved = this.sets.or(
      space.sides.flatMap(({ model }, side) =>
        model.contexts
          .filter((context) => !isSteady(this.keyOf(context)))
          .map((context) => (anywhere[side] as InForce).touchedBy(context)),
      ),
    );
    this.moved = this.sets.or([this.moved, this.regrouped()]);
    this.nearby = this.pair(this.sets.and(space.complete, this.moved));
  }

  private pair(within: RequestSet): [InForce, InForce] {
    return [new InForce(this.space, 0, within), new InForce(this.space, 1, within)];
  }

  private readonly keyOf = memoize(({ facts }: RuntimeNode) => `${identityOf(facts)} ${scopeKey(facts)}`);

  /** The requests whose context, category or product is another one than it was. */
  private regrouped(): RequestSet {
    const { context, category, product } = this.space;
    const keyOf = ({ holders, situation }: ValueMeaning) =>
      JSON.stringify([holders.map(({ facts }) => identityOf(facts)), situation]);
    return this.sets.or(
      [context, category, product].map((axis) =>
        this.space.where(axis, (index) => new Set(axis.classes[index]?.meanings.map(keyOf)).size > 1),
      ),
    );
  }

  changes(): FoundChange[] {
    const [before, after] = this.subjects;
    const keys = unique([...before.keys(), ...after.keys()]);
    const isNode = (key: string) => /^(?:policy|rule) /.test(key);
    const voices: FoundChange[] = [];
    for (const key of [...keys.filter(isNode), ...keys.filter((one) => !isNode(one))]) {
      const pair = [before.get(key), after.get(key)] as const;
      const routes = pair.map((subject) => subject?.routes ?? []) as [Route[], Route[]];
      const subject = (pair[1] ?? pair[0]) as Subject;
      if (pair[0] && pair[1] && isNode(key)) this.compareDetails(subject, routes);
      const isSame = this.routesKey(routes[0]) === this.routesKey(routes[1]);
      if (isSame && this.moved === NONE) continue;
      for (const side of [0, 1] as const) {
        if (!pair[side]) continue;
        const found = this.edges(pair[side], side, routes, isSame ? this.nearby : this.everywhere);
        (subject.type === 'voice' ? voices : this.found).push(...found);
      }
    }
    return [...this.found, ...this.voiceChanges(voices), ...this.newTies()];
  }

  private readonly numbers = new Map<string, number>();

  /** A number in place of `keyOf`, which can be long. */
  private readonly shortKey = memoize((node: RuntimeNode) => {
    const key = this.keyOf(node);
    if (!this.numbers.has(key)) this.numbers.set(key, this.numbers.size);
    return this.numbers.get(key);
  });

  private routesKey(routes: readonly Route[]): string {
    const keys = routes.map(
      ({ holder, limited, level, isHidden, term }) =>
        `${this.shortKey(holder)} ${limited && this.shortKey(limited)} ${level} ${!isHidden} ${term ? JSON.stringify(term) : ''}`,
    );
    return unique(keys).sort().join();
  }

  /** Leaves out the requests that one side refuses as a tie. */
  private readonly answered = memoize((set: RequestSet): RequestSet =>
    set === NONE ? NONE : this.sets.and(...this.pair(set).map((side) => side.answered())),
  );

  /** Where one side has more of a subject than the other. */
  private edges(
    subject: Subject,
    side: 0 | 1,
    routes: readonly [Route[], Route[]],
    inForce: readonly [InForce, InForce],
  ): FoundChange[] {
    const { sets } = this;
    const [own, other] = side === 0 ? routes : [routes[1], routes[0]];
    const [here, there] = side === 0 ? inForce : [inForce[1], inForce[0]];
    const shown = (some: readonly Route[]) => some.filter(({ isHidden }) => !isHidden);
    const [mine, theirs] = [here.along(own), there.along(other)];
    const comparable = subject.detailOf
      ? sets.and(mine, there.along(this.subjects[1 - side]?.get(subject.detailOf)?.routes ?? []))
      : mine;
    const edges: [Aspect, RequestSet][] = [['presence', sets.minus(comparable, theirs)]];
    if (subject.type !== 'voice' && theirs !== NONE) {
      const above = LEVELS.map((level) =>
        sets.minus(here.along(atLeast(own, level)), there.along(atLeast(other, level))),
      );
      edges.push(['level', sets.and(sets.or(above), theirs)]);
      edges.push(['secrecy', sets.and(sets.minus(mine, here.along(shown(own))), there.along(shown(other)))]);
    }
    const rules = [...own, ...other].flatMap(({ term }) => term ?? []);
    for (const wording of rules[0] ? kindOf(rules[0]).wordings(rules) : []) {
      const catching = (some: readonly Route[]) => some.filter(({ term }) => term && wording.isCaughtBy(term));
      const more = sets.minus(here.along(catching(own)), there.along(catching(other)));
      edges.push([wording, sets.and(more, theirs)]);
    }
    return edges.flatMap(([edge, whole]) => {
      if (whole === NONE) return [];
      const causes = own.map(({ source }) => `${side} ${typeof edge === 'string' && edge} ${identityOf(source.facts)}`);
      const isNode = subject.type === 'policy' || subject.type === 'rule';
      if (isNode) this.explained.set(causes[0] as string, whole);
      const isOwnCause = isNode || subject.type === 'voice' || (subject.type === 'term' && edge === 'presence');
      const set = this.answered(
        isOwnCause ? whole : sets.minus(whole, sets.or(causes.map((cause) => this.explained.get(cause) ?? NONE))),
      );
      if (set === NONE) return [];
      const within = (some: readonly Route[], view: InForce) =>
        some.find((route) => sets.and(view.along([route]), set) !== NONE);
      const [from, to] = [
        within(
          own.toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level)),
          here,
        ) as Route,
        within(other, there),
      ];
      const node = side === 0 && isNode ? (other[0]?.source ?? from.source) : from.source;
      return { ...describeEdge(subject, edge, side, from, to), node, set };
    });
  }

  private compareDetails({ type }: Subject, [before, after]: readonly [Route[], Route[]]): void {
    const [was, now] = [before, after].map((routes) => (routes[0] as Route).source) as [RuntimeNode, RuntimeNode];
    const fields = unique([...Object.keys(was.domain), ...Object.keys(now.domain)]).filter(
      (field) =>
        !COMPARED.test(field) &&
        !(field === 'name' && now.id.startsWith(BLANK)) &&
        JSON.stringify(was.domain[field]) !== JSON.stringify(now.domain[field]),
    );
    if (fields.length === 0) return;
    const set = this.answered(this.sets.and(this.everywhere[0].along(before), this.everywhere[1].along(after)));
    if (set === NONE) return;
    const edits = fields.map((field) => {
      const [had, has] = [was, now].map(({ domain }) => asArray(domain[field]).length > 0);
      return `${had && has ? 'has another' : had ? 'loses its' : 'gains a'} ${quote(field)}`;
    });
    this.found.push({
      kind: `${type}-changed`,
      direction: triggerDirection(was.facts.rule?.trigger, now.facts.rule?.trigger),
      subject: now.id,
      message: `${NOUNS[type]} ${nodeName(now)} ${listOf(edits, 'and')}`,
      node: now,
      set,
    });
  }

  /** One change for each set of requests whose voice differs. */
  private voiceChanges(voices: readonly FoundChange[]): FoundChange[] {
    return [...groupBy(voices, ({ set }) => set).values()].map((alike) => {
      const { node, set } = (alike.findLast(({ direction }) => direction === 'stricter') ?? alike[0]) as FoundChange;
      const fields = unique(alike.map(({ subject }) => quote(subject)));
      const message = `the voice changes in ${listOf(fields, 'and', 5)} of ${listOf(unique(alike.map((one) => nodeName(one.node))), 'and', 3)}`;
      return { kind: 'voice-changed', direction: 'neutral', subject: node.id, message, node, set };
    });
  }

  private newTies(): FoundChange[] {
    const { sets } = this;
    const ties = this.moved === NONE ? [] : new InForce(this.space, 1, this.moved).ties();
    const tied = sets.or(ties.map(({ set }) => set));
    const set = tied === NONE ? NONE : new InForce(this.space, 0, tied).answered();
    const first = ties.find((tie) => sets.and(tie.set, set) !== NONE);
    if (!first) return [];
    const message = `a request that had an answer now fails, since ${nodeName(first.context)} ties with another context`;
    return [
      {
        kind: 'now-ties',
        direction: 'neutral',
        subject: first.context.id,
        message,
        node: first.context,
        set,
        isPartial: true,
      },
    ];
  }
}
