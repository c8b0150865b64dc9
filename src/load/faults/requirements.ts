import { memoize, unique } from '../../common/collections.js';
import { count, listOf, quote } from '../../common/text.js';
import { commonRequests } from '../../rules/selection/overlap.js';
import { measure } from '../../rules/text/kinds/max-length.js';
import { isWhole, statementsOf } from '../../rules/text/kinds/require.js';
import { Matcher } from '../../rules/text/matcher.js';
import { splitAtWildcards } from '../../rules/text/notation.js';
import type { TermRule } from '../../rules/text/terms.js';
import type { Derivation } from '../derive/derive.js';
import type { Facts } from '../derive/facts.js';
import { inheritedBy } from '../derive/groups.js';
import { ruleOfTerm } from '../derive/terms.js';
import { valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { brando, lastSegment } from '../vocabulary/namespaces.js';
import { fixFor } from './prohibited.js';

// Finds the requirements that cannot work: a trigger that no text has, or a statement that another rule refuses.

/** A node with rules, and what limits them: the part of the brand that brings it, and a policy itself. */
interface RuleHolder {
  readonly source: Facts;
  readonly scopes: readonly Facts[];
}

interface Obstacle extends RuleHolder {
  /** Follows the source's name. */
  readonly why: string;
}

const isA = (name: string, { classes }: Facts) => classes.includes(brando(name));
const goodsOf = ({ gtins = [], products = [] }: Facts) => [...gtins, ...products];

/** Whether one request can be within both. */
function overlap(a: Facts, b: Facts, brand: string): boolean {
  const both = [a, b];
  const [category, otherCategory] = both.filter((one) => isA('BrandedCategory', one));
  if (category && otherCategory)
    return both.some(({ id }) => both.every((one) => one.id === id || one.within?.includes(id)));
  const limit = both.flatMap(({ conditions = [] }) => conditions).find(({ facet }) => facet === 'category');
  if (category && limit?.nodes && !limit.nodes.includes(category.id)) return false;
  if (both.every((one) => goodsOf(one).length > 0) && !goodsOf(a).some((id) => goodsOf(b).includes(id))) return false;
  // A context with no facets is reached only by name, and a request names one.
  if (a.id !== b.id && both.every((one) => isA('Context', one) && !one.conditions?.length)) return false;
  return commonRequests(a, b, brand).length > 0;
}

/** The nodes with requirements and with terms that requests to a brand can meet. */
function holdersIn(brand: Facts, all: ReadonlyMap<string, Facts>) {
  const factsOf = (id: string) => all.get(id) as Facts;
  const { contexts = [], categories = [], outerCategories = [], campaigns = [] } = brand;
  const parts = [
    brand,
    ...[...contexts, ...categories, ...outerCategories, ...campaigns].map(factsOf),
    ...inheritedBy(brand, 'contexts', all),
    ...inheritedBy(brand, 'categories', all),
  ];
  const heldBy = (part: Facts, ids: readonly string[] = []) =>
    ids.map((id): RuleHolder => ({ source: factsOf(id), scopes: [part] }));
  const policiesOf = (part: Facts) =>
    unique((part.policySources ?? []).flatMap((id) => factsOf(id).attaches ?? []))
      .map(factsOf)
      .map((policy): RuleHolder => ({ source: policy, scopes: [part, policy] }));
  return {
    requiring: parts
      .flatMap((part) => [...heldBy(part, part.requirementSources), ...policiesOf(part)])
      .filter(({ source }) => source.requirements),
    prohibiting: parts.flatMap((part) => heldBy(part, part.termSources)),
  };
}

/** The statement of a requirement, or its node where a campaign's overrides hold it. */
const placeOf = (written: string, node: GraphNode) =>
  valuesOf(node, brando('mustDos')).find(({ value }) => value === written) ?? node;

/** Reports the triggers that are written in a notation which the check does not know. */
function checkTriggers({ requirements = [] }: Facts, node: GraphNode, fault: StatedGraph['fault']): void {
  for (const { rule, written } of requirements)
    for (const { term, ...details } of rule?.when ?? []) {
      const isList = rule?.when?.length === 1 && !details.kind && /,\s*\D/.test(term);
      const fix = fixFor({ value: term, details }) ?? (isList ? 'if these are several terms, write a list' : undefined);
      const message = `${quote(term)} in \`when\` is found only where a text has it word for word`;
      if (fix) fault('unmatchable-term', placeOf(written, node), message, fix);
    }
}

export function checkRequirements(
  { facts, termsOf }: Pick<Derivation, 'facts' | 'termsOf'>,
  { nodes, fault }: StatedGraph,
): void {
  const nodeOf = ({ id }: Facts) => nodes.get(id) as GraphNode;
  const matcherOf = memoize((source: Facts) => new Matcher(termsOf(nodeOf(source)).prohibited.map(ruleOfTerm)));

  function prohibition(statement: string, { matchCase, forms }: TermRule, source: Facts): string | undefined {
    // Another ending, or other capitals, may meet the requirement and escape the term.
    if (forms || !isWhole(statement)) return undefined;
    const spellings = matchCase ? [statement] : [statement, statement.toLowerCase(), statement.toUpperCase()];
    const caught = spellings.map((text) => matcherOf(source).catching(text)[0]);
    return caught[0] && caught.every(Boolean) ? `prohibits ${quote(caught[0].term)}` : undefined;
  }

  function shortage(statement: string, { requirements = [] }: Facts): string | undefined {
    const limit = Math.min(
      ...requirements.flatMap(({ rule }) => (rule?.kind === 'maxLength' && !rule.field ? Number(rule.term) : [])),
    );
    const { overflow } = measure(splitAtWildcards(statement).join(''), limit);
    return overflow === undefined ? undefined : `allows only ${count(limit, 'character')}`;
  }

  function checkBrand(brand: Facts): void {
    const { requiring, prohibiting } = holdersIn(brand, facts);
    const meet = (a: RuleHolder, b: RuleHolder) =>
      a.scopes.every((one) => b.scopes.every((other) => overlap(one, other, brand.id)));

    /** An obstacle to each statement of the rule, all of which hold together. None if a statement is free. */
    function obstaclesTo(rule: TermRule, holder: RuleHolder): Obstacle[] {
      const found: Obstacle[] = [];
      for (const statement of statementsOf(rule)) {
        const obstacle = [
          ...prohibiting.map((one) => ({ ...one, why: prohibition(statement, rule, one.source) })),
          ...requiring.map((one) => ({ ...one, why: shortage(statement, one.source) })),
        ].find(
          (one): one is Obstacle => one.why !== undefined && [holder, ...found].every((other) => meet(one, other)),
        );
        if (!obstacle) return [];
        found.push(obstacle);
      }
      return found;
    }

    for (const holder of requiring)
      for (const { rule, written } of holder.source.requirements ?? []) {
        const obstacles = rule?.kind === 'require' ? obstaclesTo(rule, holder) : [];
        if (!rule || obstacles.length === 0) continue;
        const needed = listOf(statementsOf(rule).map((statement) => quote(statement)));
        const reasons = unique(obstacles.map(({ source, why }) => `${quote(lastSegment(source.id))} ${why}`));
        fault(
          'impossible-requirement',
          placeOf(written, nodeOf(holder.source)),
          `${needed} is required here, but ${listOf(reasons, 'and')}`,
        );
      }
  }

  for (const own of facts.values()) checkTriggers(own, nodeOf(own), fault);
  const requires = ({ requirements = [] }: Facts) => requirements.some(({ rule }) => rule?.kind === 'require');
  for (const brand of facts.values())
    if (brand.contexts && brand.reaches?.some((id) => requires(facts.get(id) as Facts))) checkBrand(brand);
}
