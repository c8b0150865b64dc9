import { unique } from '../../common/collections.js';
import { boolean, link, number, text, type Value } from '../read/statement.js';
import { breadthOf, type Condition } from '../../rules/scope/conditions.js';
import { isAudience, isScope, precedenceOf } from '../../rules/scope/facets.js';
import { tagOf } from '../../rules/scope/languages.js';
import { firmPlace, regionFit } from '../../rules/scope/regions.js';
import { isUnreadable, type Window } from '../../rules/scope/windows.js';
import { PREFIXES, bg, brando } from '../vocabulary/namespaces.js';
import type { Facts } from './facts.js';
import { gapsOf } from './gaps.js';

export type Emit = (subject: string, predicate: string, value: Value, graph?: string) => void;

/** Emits as it is iterated, a node at a time, so that a caller can wait in between. */
export type Steps = Generator<void, void>;

/** A key from a user's JSON as part of a predicate. */
export function keyPart(key: string): string {
  return encodeURIComponent(key.replace(/\p{Cs}/gu, '\ufffd'));
}

export function conditionIri({ id }: Condition): string {
  return `${PREFIXES.bg}condition:${id}`;
}

const ONLY = new Map([
  ['brand', 'onlyBrand'],
  ['context', 'onlyContext'],
  ['category', 'onlyCategory'],
]);

const partsOf = (values: readonly string[]) => unique(values.flatMap((value) => [...(firmPlace(value)?.parts ?? [])]));

/** Every value for which a limit keeps its node in force, or none if that list cannot be closed. */
function allowedBy({ facet, values }: Condition): readonly string[] {
  if (facet === 'language') return values.every(tagOf) ? values : [];
  if (facet !== 'region') return values;
  if (!values.map(firmPlace).every((place) => place && !place.fringe)) return [];
  return unique([...values, ...partsOf(values), ...(regionFit(values, 'eu') === 'differs' ? [] : ['eu'])]);
}

/** The facets of contexts, the limits of policies and rules, and what follows from them for each brand. */
export function* scopeSteps(all: ReadonlyMap<string, Facts>, emit: Emit, windowIri: (window: Window) => string): Steps {
  const conditions = new Set<Condition>();
  let listings = 0;
  for (const facts of all.values()) {
    const { id, classes, windows, contexts } = facts;
    const isContext = classes.includes(brando('Context'));
    if (isUnreadable(windows)) emit(id, bg('unreadableWindow'), boolean(true));
    for (const condition of facts.conditions ?? []) {
      const { facet, values, nodes, toldBy } = condition;
      conditions.add(condition);
      emit(id, bg('condition'), link(conditionIri(condition)));
      const only = nodes && ONLY.get(facet);
      if (isContext) for (const value of values) emit(id, `${PREFIXES.bg}facet-${keyPart(facet)}`, text(value));
      else if (only) for (const node of nodes) emit(id, bg(only), link(node));
      else if (toldBy?.includes('gtin')) emit(id, bg('onlyItsGtins'), boolean(true));
      else for (const value of allowedBy(condition)) emit(id, `${PREFIXES.bg}only-${keyPart(facet)}`, text(value));
    }
    const gaps = contexts && gapsOf(facts, all);
    contexts?.forEach((context, index) => {
      const listing = `${PREFIXES.bg}listing:${(listings += 1)}`;
      emit(id, bg('listing'), link(listing));
      emit(listing, bg('context'), link(context));
      emit(listing, bg('position'), number(index + 1));
      for (const window of gaps?.get(context) ?? []) emit(listing, bg('gap'), link(windowIri(window)));
    });
    yield;
  }
  for (const condition of conditions) {
    const [id, { facet, values }] = [conditionIri(condition), condition];
    emit(id, bg('facet'), text(facet));
    emit(
      id,
      bg('kind'),
      text(isScope(facet) ? 'scope' : isAudience(facet) ? 'audience' : facet === 'brand' ? facet : 'other'),
    );
    emit(id, bg('precedence'), number(precedenceOf(facet)));
    emit(id, bg('breadth'), number(breadthOf(condition)));
    for (const value of values) emit(id, bg('value'), text(value));
    if (facet === 'region') for (const part of partsOf(values)) emit(id, bg('covers'), text(part));
  }
}
