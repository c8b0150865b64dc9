import { append, asArray, deepFreeze, groupBy, lazy, memoize, unique } from '../common/collections.js';
import { fields } from './model/fields.js';
import { Matcher } from '../rules/text/matcher.js';
import { covers, detailsOf, joinDetails } from '../rules/text/terms.js';
import { RESTRICTING_FIELDS, TOKEN_KINDS, VALUE_KINDS, type TokenKind } from '../load/vocabulary/vocabulary.js';
import type { NodeFields, RuntimeNode, StatedTerm } from './nodes.js';
import { rulesOf } from './term-rules.js';
import type { Requirement, Resource, MergedTerm, MergedVocabulary } from './types.js';

/** What a brand, a context, a category or a campaign brings to a request, weakest first. Stacks add up. */
export interface Stack {
  /** The brands, contexts and inherited tokens that it is made of, so that none counts twice. */
  readonly layers: Readonly<Record<TokenKind, readonly Layer[]>>;
  readonly termSources: readonly RuntimeNode[];
  /** The nodes that bring their prohibited terms alone, for contexts that apply but do not give the voice. */
  readonly prohibitors: readonly RuntimeNode[];
  /** The nodes that bring `require` and `maxLength` rules. */
  readonly requirers: readonly RuntimeNode[];
  readonly resources: readonly Resource[];
  readonly warnings: readonly string[];
}

export interface Layer {
  /** All that `values` come from. */
  readonly nodes: readonly RuntimeNode[];
  readonly tokens: readonly RuntimeNode[];
  readonly values: NodeFields;
}

/** The fields that merge for each kind of token, and whether each is a list. */
export const mergedFields = memoize((kind: TokenKind) => {
  const own = fields().all.filter(({ name, domains, kind: valueKind }) => {
    if (kind === 'verbal' && (name === 'guardRails' || name === 'refusalStrategies')) return true;
    const isShared = valueKind === 'link' || valueKind === 'terms' || name === 'externalSystemId';
    return !isShared && (domains.includes(TOKEN_KINDS[kind].class) || name.startsWith('asset'));
  });
  return new Map(own.map((field) => [field.name, VALUE_KINDS[field.kind].many]));
});

/** Nodes of equal strength. Where several give a single-valued field, none wins, and their texts are joined. */
export function layerOf(nodes: readonly RuntimeNode[], kind: TokenKind): Layer {
  const values: Record<string, unknown> = {};
  for (const [name, isList] of mergedFields(kind)) {
    const stated = unique(
      nodes.flatMap(({ domain, facts }) => [
        ...(isList ? asArray(domain[name]) : domain[name] === undefined ? [] : [domain[name]]),
        ...(facts.overrides?.[name] ?? []),
      ]),
    );
    if (stated.length === 0) continue;
    values[name] = isList
      ? stated
      : stated.length === 1
        ? stated[0]
        : stated.every((value) => typeof value === 'string')
          ? stated.join('\n')
          : stated;
  }
  return {
    nodes,
    tokens: nodes.filter(({ facts }) => facts.classes.includes(TOKEN_KINDS[kind].class)),
    values: deepFreeze(values),
  };
}

export function mergeLayers(layers: readonly Layer[], kind: TokenKind): Record<string, unknown> {
  const isList = mergedFields(kind);
  const merged: Record<string, unknown> = {};
  for (const { values } of layers) {
    for (const name in values) {
      const before = merged[name] as unknown[] | undefined;
      merged[name] =
        before && isList.get(name) ? Object.freeze(unique([...before, ...(values[name] as unknown[])])) : values[name];
    }
  }
  return merged;
}

/** Adds `more` to `items` without repeats, and gives `items` itself where that adds nothing. */
export function extended<T>(items: readonly T[], more: readonly T[]): readonly T[] {
  if (more.length === 0) return items;
  const all = unique(items.concat(more));
  return all.length === items.length ? items : all;
}

/** What a verbal layer forbids or demands, if anything. */
export function restricting({ nodes, values }: Layer): Layer[] {
  const kept = Object.entries(values).filter(([name]) => RESTRICTING_FIELDS.includes(name));
  return kept.length > 0 ? [{ nodes, tokens: [], values: Object.freeze(Object.fromEntries(kept)) }] : [];
}

/** A layer as it would be without some of its nodes. */
export function layerWithout(layer: Layer, kind: TokenKind, isOut: (node: RuntimeNode) => boolean | undefined): Layer {
  if (!layer.nodes.some(isOut)) return layer;
  const { nodes, values } = layerOf(
    layer.nodes.filter((node) => !isOut(node)),
    kind,
  );
  return {
    nodes,
    tokens: layer.tokens.filter((node) => !isOut(node)),
    values: Object.fromEntries(Object.entries(values).filter(([name]) => name in layer.values)),
  };
}

/** A stack without its voice. */
export function restrictionsIn({ layers, termSources, requirers, warnings }: Stack): Stack {
  return {
    layers: { verbal: layers.verbal.flatMap(restricting), visual: [], audio: [] },
    termSources: [],
    prohibitors: termSources.filter((source) => source.prohibited().length > 0),
    requirers,
    resources: [],
    warnings,
  };
}

/** What a stack has of one kind of token. */
export function voiceIn({ layers, termSources, resources, warnings }: Stack, kind: TokenKind): Stack {
  const tokens = layers[kind].flatMap((layer) => layer.tokens);
  return {
    layers: { verbal: [], visual: [], audio: [], [kind]: layers[kind] },
    termSources: kind === 'verbal' ? termSources : [],
    prohibitors: [],
    requirers: [],
    resources: resources.filter(({ source }) => tokens.some(({ id }) => id === source)),
    warnings,
  };
}

/** Adds up stacks, weakest first. Those that only restrict must come last. */
export function stackUp(stacks: readonly Stack[]): Stack {
  function all<T>(listOf: (stack: Stack) => readonly T[]): T[] {
    const items = new Set<T>();
    for (const stack of stacks) for (const item of listOf(stack)) items.add(item);
    return [...items];
  }
  const layersOf = (kind: TokenKind) => all(({ layers }) => layers[kind]);
  const termSources = all((stack) => stack.termSources);
  const givesAll = new Set(termSources);
  return {
    layers: { verbal: layersOf('verbal'), visual: layersOf('visual'), audio: layersOf('audio') },
    termSources,
    prohibitors: all((stack) => stack.prohibitors).filter((source) => !givesAll.has(source)),
    requirers: all((stack) => stack.requirers),
    resources: all((stack) => stack.resources),
    warnings: all((stack) => stack.warnings),
  };
}

function mergeTerms(lists: readonly (readonly StatedTerm[])[]): StatedTerm[] {
  return [...groupBy(lists.flat(), ({ id }) => id).values()].map((same) => {
    const first = same[0] as StatedTerm;
    return same.length > 1 ? { ...first, entry: joined(same.map(({ entry }) => entry)) } : first;
  });
}

/** Whether two spellings catch the same in every language. In Turkish, `kir` and `KIR` are different words. */
const catchAlike = (one: MergedTerm, other: MergedTerm) =>
  one.term === other.term || (covers(one, other, 'tr') && covers(other, one, 'tr'));

/** One term as several nodes state it, in the spelling of the first. Where they differ in more, each keeps its rule. */
function joined(entries: readonly MergedTerm[]): MergedTerm {
  const first = entries[0] as MergedTerm;
  const rules =
    entries.some((one) => detailsOf(one) || !catchAlike(first, one)) && entries.flatMap((one) => rulesOf(one));
  const all = [...groupBy(entries, ({ sources }) => sources[0]).values()].map(([own]) => own as MergedTerm);
  if (all.length === 1 && !rules) return first;
  const hiddenSources = all.flatMap((one) => one.hiddenSources ?? []);
  const distinct = rules && [...new Map(rules.map((rule) => [JSON.stringify(rule), rule])).values()];
  return deepFreeze({
    term: first.term,
    ...(distinct && { ...joinDetails(distinct, false), rules: distinct }),
    sources: all.flatMap(({ sources }) => sources),
    locations: all.flatMap(({ locations }) => locations),
    ...(hiddenSources.length > 0 && { hiddenSources }),
  });
}

/** Requirements add up, and one that several nodes state is given once. */
export function mergeRequirements(stated: readonly StatedTerm[]): Requirement[] {
  return mergeTerms([stated]).map(({ entry }) => entry as Requirement);
}

/** Prohibited terms add up. So do approved ones, less those that the check would refuse. */
export function mergeVocabulary({ termSources: sources, prohibitors }: Stack): MergedVocabulary {
  const prohibited = mergeTerms([...sources, ...prohibitors].map((source) => source.prohibited()));
  const matcher = lazy(() => new Matcher(prohibited.flatMap(({ entry }) => rulesOf(entry))));
  // Each spelling is judged before they are merged: with `matchCase`, one can be withdrawn while another stays.
  const stated = sources.flatMap((source) => source.approved());
  const kept: StatedTerm[] = [];
  const withdrawn: StatedTerm[] = [];
  const against = new Map<string, string[]>();
  for (const term of stated) {
    const rules = matcher().catching(term.entry.term);
    (rules.length > 0 ? withdrawn : kept).push(term);
    for (const { source } of rules) append(against, term.id, source);
  }
  const vocabulary: MergedVocabulary = {
    approved: mergeTerms([kept]).map(({ entry }) => entry),
    prohibited: prohibited.map(({ entry }) => entry),
    conflicts: mergeTerms([withdrawn]).map(({ id, entry: { term, sources: approvedBy, hiddenSources } }) =>
      deepFreeze({
        term,
        approvedBy,
        prohibitedBy: unique(against.get(id) ?? []),
        ...(hiddenSources && { hiddenSources }),
      }),
    ),
  };
  for (const list of Object.values(vocabulary)) Object.freeze(list);
  return Object.freeze(vocabulary);
}
