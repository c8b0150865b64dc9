import { asArray } from '../../common/collections.js';
import { LEVELS, type Level } from '../../rules/levels.js';
import { RULE_KEYS, detailsOf, inWords, textOfRule, type TermRule } from '../../rules/text/terms.js';
import { NodeSet } from '../../resolve/brand-model.js';
import { layerWithout, mergeLayers } from '../../resolve/layers.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import { isRequirement } from '../../load/read/requirements.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { RESTRICTING_FIELDS, TOKEN_KIND_NAMES, type TokenKind } from '../../load/vocabulary/vocabulary.js';
import { linksOf } from './edits.js';
import { INSTRUCTIONS, RESTRICTS_NOTHING } from './properties.js';
import type { Spend } from './sets.js';
import { identityOf as ownIdentityOf, type Side } from './side.js';

/** One way for a subject to reach a request, such as a guard rail of a policy that a context attaches. */
export interface Route {
  /** The brand, context, category, campaign or loose policy that must be in force for the request. */
  readonly holder: RuntimeNode;
  /** The node that states it. */
  readonly source: RuntimeNode;
  /** The policy or rule whose limits must allow the request. */
  readonly limited?: RuntimeNode;
  readonly level: Level;
  readonly isHidden?: boolean | undefined;
  /** If the holder is a context, it must be selected or give the tokens of this kind. It is not enough that it applies. */
  readonly voice?: TokenKind | undefined;
  /** The holder must give all that it has, as a context does that is selected. */
  readonly isWhole?: boolean;
  /** For a policy: the node that links to it. */
  readonly linkedBy?: RuntimeNode | undefined;
  /** The property of the source that states it. */
  readonly property?: string;
  /** For a prohibited term: what this source says of it. */
  readonly term?: TermRule;
  /** For a guard rail that the check enforces: its rule. */
  readonly requirement?: TermRule | undefined;
}

/**
 * Something that is in force for some requests and not for others. `release` is an action that shows hidden text,
 * `advice` what a term says beside what it catches, and `node` any node but a policy or a rule.
 */
export interface Subject {
  readonly type: 'policy' | 'rule' | 'guard-rail' | 'term' | 'action' | 'release' | 'voice' | 'advice' | 'node';
  /** A node's IRI, a text, or for the voice the name of a field. */
  readonly text: string;
  readonly routes: Route[];
  /** The key of the subject that this is a detail of. It counts as changed only where both sides have that one. */
  readonly detailOf?: string | undefined;
  /** For an action: text leaves the prompt where only this side has it. */
  readonly hidesOn?: 0 | 1 | undefined;
}

/** Text leaves the prompt by an action that is new, which is side 1, or by one that is gone. */
export const HIDES_ON: ReadonlyMap<string, 0 | 1> = new Map([
  ['disable_retrieval', 1],
  ['enable_retrieval', 0],
]);

/** What it costs to find a route, and to compare it with those of another revision. */
const STEPS_PER_ROUTE = 40;

/** Whether the subject is a node itself, and not something that a node states. */
export const isNode = ({ type }: Subject) => type === 'policy' || type === 'rule' || type === 'node';

/** An instruction without what cannot change its meaning: spacing, the shape of quotation marks and a last full stop. */
export const instructionKey = (text: string) =>
  text
    .replace(/\s+/g, ' ')
    .replace(/ (?=[.,;:!?](?: |$))/g, '')
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .trim()
    .replace(/\.$/, '');

/** The keys of a term that do not change what it catches. */
const ADVICE = [...RULE_KEYS].flatMap(([name, { decides }]) => (decides ? [] : name));

const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));

/** Every subject of a brand, under a key that stays the same from one revision to the next. */
export function subjectsOf({ model, loose }: Side, spend: Spend, identityOf = ownIdentityOf): Map<string, Subject> {
  const subjects = new Map<string, Subject>();
  function add(
    type: Subject['type'],
    key: string,
    text: string,
    route: Route,
    more?: Pick<Subject, 'detailOf' | 'hidesOn'>,
  ): void {
    spend(STEPS_PER_ROUTE);
    const subject = subjects.get(`${type} ${key}`);
    if (subject) subject.routes.push(route);
    else subjects.set(`${type} ${key}`, { type, text, routes: [route], ...more });
  }
  function addRail(field: string, rail: unknown, route: Route): void {
    if (field === 'mustDos' && isRequirement(asText(rail))) return;
    add('guard-rail', `${field} ${instructionKey(asText(rail))}`, asText(rail), { ...route, property: field });
  }
  /** Any edit makes another subject of a requirement, so that the one before counts as lost. */
  function addRequirements(route: Route): void {
    for (const { rule, written } of route.source.facts.requirements ?? [])
      add('guard-rail', `requirement ${asText(rule ?? written)}`, rule ? inWords(rule) : written, {
        ...route,
        requirement: rule ?? { kind: 'broken', term: written },
      });
  }

  /** The files, systems and products that a node links to reach the requests that it does. */
  function addAttachments(route: Route, set: NodeSet): void {
    for (const source of set.nodes(linksOf(route.source.facts)))
      if (!source.facts.layers && !source.facts.enforcedAs && !source.isToken())
        add('node', identityOf(source.facts), source.id, { ...route, source, isHidden: false });
  }
  function addNode(route: Route, set: NodeSet): void {
    if (route.source.facts.enforcedAs) return;
    add('node', identityOf(route.source.facts), route.source.id, route);
    addAttachments(route, set);
  }

  function addGoverning(holder: RuntimeNode, node: RuntimeNode, set: NodeSet, linkedBy?: RuntimeNode): void {
    const type = linkedBy ? 'policy' : 'rule';
    const { enforcedAs: level = 'mandatory', hidden: isHidden, rule } = node.facts;
    const [key, route] = [identityOf(node.facts), { holder, source: node, limited: node, level, isHidden, linkedBy }];
    add(type, key, node.id, route);
    addAttachments(route, set);
    if (type === 'policy') addRequirements(route);
    for (const field of type === 'policy' ? INSTRUCTIONS : [])
      for (const rail of asArray(node.domain[field])) addRail(field, rail, route);
    for (const action of type === 'rule' ? (rule?.actions ?? []) : []) {
      const own = { ...route, level: action.level ?? 'mandatory', isHidden: false };
      for (const id of action.policies.length > 0 ? action.policies : ['']) {
        const [target] = set.nodes([id]);
        const text = `${action.type}${id && ` on ${lastSegment(id)}`}`;
        add(
          action.type === 'enable_retrieval' ? 'release' : 'action',
          `${key} ${action.type} ${target ? identityOf(target.facts) : id}`,
          text,
          own,
          { hidesOn: HIDES_ON.get(action.type) },
        );
      }
    }
  }

  const own = new Set([model.brand, ...model.allContexts, ...model.categoryIndex.all, ...model.campaigns]);
  for (const holder of [...own, ...loose.all.filter(({ facts }) => facts.loose)]) {
    const set = own.has(holder) ? model : loose;
    for (const [policy, linkedBy] of set.policiesOf(holder))
      if (policy.is('Policy')) addGoverning(holder, policy, set, set.nodes([linkedBy])[0]);
    for (const rule of set.nodes(holder.facts.rules)) if (rule.is('AutomationRule')) addGoverning(holder, rule, set);

    const { layers, termSources, requirers } = set.stackOf(holder);
    const from = (source: RuntimeNode, voice?: TokenKind): Route => ({
      holder,
      source,
      level: 'mandatory',
      isHidden: source.facts.hidden,
      voice,
    });
    addNode({ ...from(holder), isWhole: true }, set);
    for (const kind of TOKEN_KIND_NAMES)
      for (const source of set.nodes(holder.facts.layers?.[kind].flat()))
        if (source !== holder) addNode(from(source, kind), set);
    for (const source of set.nodes([...(holder.facts.lineage ?? []), ...(holder.facts.misplaced ?? [])]))
      if (source !== holder) addNode(from(source), set);
    for (const source of requirers) addRequirements(from(source));
    for (const source of termSources) {
      for (const { key, entry } of source.prohibited()) {
        add('term', key, textOfRule(entry), { ...from(source), term: { term: entry.term, ...detailsOf(entry) } });
        for (const property of ADVICE)
          for (const value of asArray<unknown>(entry[property]))
            add(
              'advice',
              `${property} ${key} ${Boolean(source.facts.hidden)} ${asText(value)}`,
              textOfRule(entry),
              { ...from(source), property },
              { detailOf: `term ${key}` },
            );
      }
      for (const { id } of source.approved()) add('voice', `approved ${id}`, 'approvedTerms', from(source, 'verbal'));
    }
    // Each layer is read twice, without its hidden tokens and with only those, so that hiding one shows as a change.
    for (const isHidden of [false, true]) {
      for (const kind of TOKEN_KIND_NAMES) {
        const parts = layers[kind].map((layer) =>
          layerWithout(layer, kind, ({ facts }) => Boolean(facts.hidden) !== isHidden),
        );
        const nodes = parts.flatMap((part) => part.nodes);
        for (const [field, stated] of Object.entries(mergeLayers(parts, kind))) {
          const stating = nodes.filter(({ domain, facts }) => field in domain || facts.overrides?.[field]);
          spend((asArray(stated).length * (asArray(stated).length + model.campaigns.length)) >> 4);
          for (const value of asArray(stated)) {
            const sources = stating.filter(({ domain }) => asArray(domain[field]).includes(value));
            const source = sources.at(-1) ?? stating.at(-1) ?? holder;
            if (INSTRUCTIONS.includes(field)) {
              addRail(field, value, from(source, RESTRICTING_FIELDS.includes(field) ? undefined : kind));
              continue;
            }
            // A stronger holder's value replaces a weaker one's, so it matters which of them gives one that may restrict.
            const strength = RESTRICTS_NOTHING.has(field)
              ? ''
              : `${holder.domain.type} ${model.campaigns.filter(({ facts }) => facts.overrides?.[field]).indexOf(holder)}`;
            add('voice', `${kind} ${field} ${isHidden} ${strength} ${asText(value)}`, field, from(source, kind));
          }
        }
      }
    }
  }
  return subjects;
}

/** The routes whose level is this one or a stricter one. */
export function atLeast(routes: readonly Route[], level: Level): Route[] {
  return routes.filter((route) => LEVELS.indexOf(route.level) <= LEVELS.indexOf(level));
}
