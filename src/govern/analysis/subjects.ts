import { asArray, unique } from '../../common/collections.js';
import { LEVELS, type Level } from '../../rules/levels.js';
import { detailsOf, inWords, textOfRule, type TermRule } from '../../rules/text/terms.js';
import { NodeSet } from '../../resolve/brand-model.js';
import { layerWithout } from '../../resolve/layers.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import { isRequirement } from '../../load/read/requirements.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { RESTRICTING_FIELDS, TOKEN_KIND_NAMES, type TokenKind } from '../../load/vocabulary/vocabulary.js';
import { identityOf, type Side } from './side.js';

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
  /** For a prohibited term: what this source says of it. */
  readonly term?: TermRule;
  /** For a guard rail that the check enforces: its rule. */
  readonly requirement?: TermRule | undefined;
}

/** Something that is in force for some requests and not for others. `release` is an action that shows hidden text. */
export interface Subject {
  readonly type: 'policy' | 'rule' | 'guard-rail' | 'term' | 'action' | 'release' | 'voice';
  /** A node's IRI, a text, or for the voice the name of a field. */
  readonly text: string;
  readonly routes: Route[];
  /** The key of the subject that this is a detail of. It counts as changed only where both sides have that one. */
  readonly detailOf?: string | undefined;
}

/** Whether the subject is a node itself, and not something that a node states. */
export const isNode = ({ type }: Subject) => type === 'policy' || type === 'rule';

/** What the prompt says of the brand itself. */
const IDENTITY = [
  'name',
  'description',
  'missionStatement',
  'visionStatement',
  'brandPromise',
  'marketPosition',
  'brandNarrative',
  'competitorContext',
  'coreValues',
];

const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));

/** Every subject of a brand, under a key that stays the same from one revision to the next. */
export function subjectsOf({ model, loose }: Side): Map<string, Subject> {
  const subjects = new Map<string, Subject>();
  function add(type: Subject['type'], key: string, text: string, route: Route, detailOf?: string): void {
    const subject = subjects.get(`${type} ${key}`);
    if (subject) subject.routes.push(route);
    else subjects.set(`${type} ${key}`, { type, text, routes: [route], detailOf });
  }
  function addRail(field: string, rail: unknown, route: Route): void {
    if (field === 'mustDos' && isRequirement(asText(rail))) return;
    add('guard-rail', `${field} ${asText(rail).trim().replace(/\s+/g, ' ')}`, asText(rail), route);
  }
  /** Any edit makes another subject of a requirement, so that the one before counts as lost. */
  function addRequirements(route: Route): void {
    for (const { rule, written } of route.source.facts.requirements ?? [])
      add('guard-rail', `requirement ${asText(rule ?? written)}`, rule ? inWords(rule) : written, {
        ...route,
        requirement: rule ?? { kind: 'broken', term: written },
      });
  }

  function addGoverning(holder: RuntimeNode, node: RuntimeNode, set: NodeSet, type: 'policy' | 'rule'): void {
    const { enforcedAs: level = 'mandatory', hidden: isHidden, rule } = node.facts;
    const [key, route] = [identityOf(node.facts), { holder, source: node, limited: node, level, isHidden }];
    add(type, key, node.id, route);
    if (type === 'policy') addRequirements(route);
    for (const field of type === 'policy' ? RESTRICTING_FIELDS : [])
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
        );
      }
    }
  }

  const own = unique([model.brand, ...model.allContexts, ...model.categoryIndex.all, ...model.campaigns]);
  for (const holder of [...own, ...loose.all.filter(({ facts }) => facts.loose)]) {
    const set = own.includes(holder) ? model : loose;
    for (const [policy] of set.policiesOf(holder)) if (policy.is('Policy')) addGoverning(holder, policy, set, 'policy');
    for (const rule of set.nodes(holder.facts.rules))
      if (rule.is('AutomationRule')) addGoverning(holder, rule, set, 'rule');

    const { layers, termSources, requirers } = set.stackOf(holder);
    const from = (source: RuntimeNode, voice?: TokenKind): Route => ({
      holder,
      source,
      level: 'mandatory',
      isHidden: source.facts.hidden,
      voice,
    });
    for (const source of requirers) addRequirements(from(source));
    for (const source of termSources) {
      for (const { key, entry } of source.prohibited()) {
        add('term', key, textOfRule(entry), { ...from(source), term: { term: entry.term, ...detailsOf(entry) } });
        for (const use of entry.use ?? []) add('voice', `use ${key} ${use}`, 'use', from(source), `term ${key}`);
      }
      for (const { id } of source.approved()) add('voice', `approved ${id}`, 'approvedTerms', from(source, 'verbal'));
    }
    // Each layer is read twice, without its hidden tokens and with only those, so that hiding one shows as a change.
    const parts = TOKEN_KIND_NAMES.flatMap((kind) =>
      layers[kind].flatMap((layer) =>
        [false, true].map((isHidden) => ({
          kind,
          isHidden,
          ...layerWithout(layer, kind, ({ facts }) => Boolean(facts.hidden) !== isHidden),
        })),
      ),
    );
    for (const { kind, isHidden, nodes, values } of parts) {
      for (const [field, stated] of Object.entries(values)) {
        const source = nodes.find((node) => node.isToken() && field in node.domain) ?? holder;
        for (const value of asArray(stated)) {
          if (RESTRICTING_FIELDS.includes(field)) addRail(field, value, from(source));
          else add('voice', `${kind} ${field} ${isHidden} ${asText(value)}`, field, from(source, kind));
        }
      }
    }
    for (const field of holder === model.brand ? IDENTITY : [])
      for (const value of asArray(holder.domain[field]))
        add('voice', `brand ${field} ${asText(value)}`, field, from(holder));
  }
  return subjects;
}

/** The routes whose level is this one or a stricter one. */
export function atLeast(routes: readonly Route[], level: Level): Route[] {
  return routes.filter((route) => LEVELS.indexOf(route.level) <= LEVELS.indexOf(level));
}
