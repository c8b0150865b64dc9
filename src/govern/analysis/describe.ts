import { quote } from '../../common/text.js';
import { COMPARE, type MetricTrigger, type Trigger } from '../../load/payloads/automation-rule.js';
import { RuntimeNode } from '../../resolve/nodes.js';
import { BLANK, lastSegment } from '../../load/vocabulary/namespaces.js';
import type { Edit } from './edits.js';
import { isNode, type Route, type Subject } from './subjects.js';
import type { Direction } from './types.js';

// What a difference between two sides means, and how to say it.

/** The ways in which one side can have more of a subject than the other. `hiding` is what an action does to the prompt. */
export type Aspect = 'presence' | 'level' | 'secrecy' | 'prompt' | 'hiding';

export const NOUNS: Record<Subject['type'], string> = {
  policy: 'the policy',
  rule: 'the automation rule',
  'guard-rail': 'the guard rail',
  term: 'the prohibited term',
  action: 'the action',
  release: 'the action',
  voice: 'the voice',
  advice: 'the prohibited term',
  node: 'the node',
};

const CLASS_NOUNS = { Brand: 'brand', Context: 'context', BrandedCategory: 'category', Campaign: 'campaign' };

/** The kind of a change to a node's own properties, and the node in words. */
export function describeNode({ type }: Subject, node: RuntimeNode): { kind: string; what: string } {
  if (type !== 'node') return { kind: `${type}-changed`, what: `${NOUNS[type]} ${nodeName(node)}` };
  const noun = Object.entries(CLASS_NOUNS).find(([name]) => node.is(name))?.[1] ?? (node.isToken() ? 'token' : 'node');
  return {
    kind: `${noun === 'brand' || noun === 'token' ? 'voice' : noun}-changed`,
    what: `the ${noun} ${nodeName(node)}`,
  };
}

export function describeEdit({ property, before, after, lost, gained }: Edit): string {
  if (lost.length + gained.length === 0) return `has its ${quote(property)} in another order`;
  return `${before.length === 0 ? 'gains a' : after.length === 0 ? 'loses its' : 'has another'} ${quote(property)}`;
}

export const nodeName = ({ facts }: RuntimeNode) =>
  quote(facts.id.startsWith(BLANK) ? facts.label : lastSegment(facts.id));

/** An edited trigger is stricter only if the rule still fires in every case in which it did. */
export function triggerDirection(before: Trigger | undefined, after: Trigger | undefined): Direction | 'unproven' {
  if (JSON.stringify(before) === JSON.stringify(after)) return 'neutral';
  if (!before) return 'stricter';
  if (!after) return 'looser';
  if (before.kind !== 'metric' || after.kind !== 'metric') return 'unproven';
  if (before.name !== after.name || before.windowMs !== after.windowMs || before.aggregate !== after.aggregate)
    return 'unproven';
  // A comparison changes its result only at its threshold, so these five values stand for all.
  const [low, high] = [Math.min(before.threshold, after.threshold), Math.max(before.threshold, after.threshold)];
  const fires = ({ operator, threshold }: MetricTrigger, value: number) => COMPARE[operator](value, threshold);
  const values = [-Infinity, low, (low + high) / 2, high, Infinity];
  return values.some((value) => fires(before, value) && !fires(after, value)) ? 'looser' : 'stricter';
}

/**
 * Names the change when `side` has more of a subject than the other: a loss for side 0, which is the old revision, and
 * a gain for side 1. `from` is the route on that side, and `to` the route on the other, if it has one.
 */
export function describeSurplus(subject: Subject, aspect: Aspect, side: 0 | 1, from: Route, to: Route | undefined) {
  const { type, text } = subject;
  const what = `${NOUNS[type]} ${isNode(subject) ? nodeName(from.source) : `${quote(text)} of ${nodeName(from.source)}`}`;
  const through = from.linkedBy ?? from.holder;
  const way = through.is('Context') && through !== from.source ? ` through ${nodeName(through)}` : '';
  const levels = side === 0 ? `${from.level} to ${to?.level}` : `${to?.level} to ${from.level}`;
  const [kind, message] = {
    presence: [
      [`${type}-lost`, `${what} is no longer in force${way}`],
      [`${type}-gained`, `${what} comes into force${way}`],
    ],
    level: [
      ['level-lowered', `${what} falls from ${levels}`],
      ['level-raised', `${what} rises from ${levels}`],
    ],
    prompt: [['instruction-lost', `${what} is no longer in the prompt`]],
    hiding: [
      ['instruction-lost', `${what} no longer brings its text into the prompt`],
      ['instruction-lost', `${what} takes text out of the prompt when the rule fires`],
    ],
    secrecy: [
      ['text-exposed', `${what} was hidden, and can now reach a model`],
      ['text-hidden', `${what} is now hidden from models`],
    ],
  }[aspect][side] as [string, string];
  const direction: Direction = aspect === 'hiding' || (side === 0) !== (type === 'release') ? 'looser' : 'stricter';
  return { kind, direction, subject: text, message };
}
