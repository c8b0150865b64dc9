import { asArray, isObject, memoize, unique, type Json } from '../../common/collections.js';
import { nodeObject } from '../nodes/jsonld.js';
import type { GraphNode } from '../nodes/nodes.js';
import { looksLikeJson, parsePayload } from '../nodes/payload.js';
import { LINK, boolean, dateTime, link, number, text, withRestated, type Value } from '../read/statement.js';
import { ALWAYS } from '../../rules/scope/windows.js';
import { isError } from '../../rules/text/severity.js';
import { RULE_KEYS, termInText } from '../../rules/text/terms.js';
import { PREFIXES, bg, brando, lastSegment, rdf, compact } from '../vocabulary/namespaces.js';
import { VALUE_KINDS, type Vocabulary } from '../vocabulary/vocabulary.js';
import type { Derivation } from './derive.js';
import type { Facts } from './facts.js';
import { asInherited, inheritedIds } from './groups.js';
import { reachedByProduct } from './product-policies.js';
import { emitRequirements } from './requirements.js';
import { keyPart, scopeSteps, type Emit, type Steps } from './scope-triples.js';
import { emitTaxonomy } from './taxonomy-triples.js';
import { windowEmitter } from './window-triples.js';

function finish(steps: Steps): void {
  while (!steps.next().done);
}

export const emitGraph = (...given: Parameters<typeof graphSteps>) => finish(graphSteps(...given));
export const emitStated = (...given: Parameters<typeof statedSteps>) => finish(statedSteps(...given));
export const emitDerived = (...given: Parameters<typeof derivedSteps>) => finish(derivedSteps(...given));

/** The whole graph as queries see it: what is stated, what the vocabulary implies, and the `bg:` triples. No triple comes twice. */
export function* graphSteps(derivation: Derivation, emit: Emit, withJson = true): Steps {
  yield* statedSteps(derivation, emit);
  emitFaults(derivation, emit);
  emitTaxonomy(derivation.taxonomy, emit);
  yield* derivedSteps(derivation, emit, withJson);
}

/** Stated triples, under each superclass and superproperty and in every published spelling. */
function* statedSteps({ nodes, vocabulary }: Derivation, emit: Emit): Steps {
  const typesOf = memoize((type: string) => [
    type,
    ...vocabulary.classes.lineage(type).flatMap(({ iri, aliases }) => [iri, ...aliases]),
  ]);
  for (const { id, properties } of nodes.values()) {
    for (const [predicate, values] of properties) {
      if (predicate === rdf('type') && values.every(({ datatype }) => datatype === LINK)) {
        for (const type of unique(values.flatMap(({ value }) => typesOf(value)))) emit(id, predicate, link(type));
        continue;
      }
      for (const value of values) emit(id, predicate, value);
      for (const alias of vocabulary.properties.get(predicate)?.aliases ?? [])
        for (const value of values) emit(id, alias, value);
    }
    yield;
  }
}

export function emitFaults({ faults }: Derivation, emit: Emit): void {
  for (const { node, code, message } of faults) emit(node, bg(`fault-${code}`), text(message));
}

/** What `storedOf` asks about a property. Every node asks the same, so it is worked out once. */
const describers = new WeakMap<Vocabulary, ReturnType<typeof describerOf>>();
const describerOf = (vocabulary: Vocabulary) =>
  memoize((predicate: string) => {
    const [property, ...above] = vocabulary.properties.lineage(predicate);
    const isBrando = (iri: string) => iri.startsWith(PREFIXES.brando);
    const isSubproperty = !isBrando(predicate) && above.some(({ iri }) => isBrando(iri));
    return { key: compact(predicate), isSubproperty, holdsTerms: property?.kind === 'terms' };
  });

/** A node's facts with what it states, and where. */
export function storedOf({ id, properties, at }: GraphNode, { facts, vocabulary }: Derivation) {
  const own = facts.get(id) as Facts;
  const describe = describers.get(vocabulary) ?? describerOf(vocabulary);
  describers.set(vocabulary, describe);
  const places: Record<string, (number | string)[]> = {};
  const subproperties: string[] = [];
  for (const [predicate, values] of properties) {
    const { key, isSubproperty, holdsTerms } = describe(predicate);
    if (isSubproperty) subproperties.push(key);
    if (holdsTerms) continue;
    const written = values.map(({ file, offset }) =>
      file === at.file ? file.locate(offset).line : `${file.name}:${file.locate(offset).line}`,
    );
    if (written.some((place) => place !== own.line)) places[key] = written;
  }
  const node = nodeObject(id, properties, vocabulary);
  return Object.assign({}, own, { node, places }, subproperties.length > 0 ? { subproperties } : {});
}

/** A node's `bg:json`. */
export const jsonOf = (node: GraphNode, derivation: Derivation) => JSON.stringify(storedOf(node, derivation));

function* derivedSteps(derivation: Derivation, emit: Emit, withJson = true): Steps {
  const windowIri = windowEmitter(emit);
  yield* scopeSteps(derivation.facts, emit, windowIri);
  for (const node of derivation.nodes.values()) {
    const facts = derivation.facts.get(node.id) as Facts;
    const each = <T>(name: string, values: readonly T[] | undefined, toValue: (value: T) => Value) => {
      for (const value of values ?? []) emit(node.id, PREFIXES.bg + name, toValue(value));
    };
    for (const [name, values, toValue] of listed(facts, derivation)) each(name, values, toValue);
    for (const [name, value] of single(facts)) if (value) emit(node.id, bg(name), value);
    each('window', unique(facts.windows?.map(windowIri) ?? []), link);
    if (withJson) emit(node.id, bg('json'), text(jsonOf(node, derivation)));
    for (const term of derivation.withdrawals().get(node.id) ?? []) emit(node.id, bg('withdraws'), term);
    if (facts.termRules) emitTermRules(node, derivation, emit);
    emitRequirements(facts, emit);
    emitInherited(facts, derivation, emit);
    emitWritten(node, derivation, emit);
    yield;
  }
  derivation.conflicts.forEach(({ brand, term, approvedBy, prohibitedBy }, index) => {
    const id = `${PREFIXES.bg}conflict:${index + 1}`;
    emit(brand, bg('conflict'), link(id));
    emit(id, bg('term'), text(term));
    emit(id, bg('approvedBy'), link(approvedBy));
    emit(id, bg('prohibitedBy'), link(prohibitedBy));
  });
}

function emitTermRules(node: GraphNode, { termsOf }: Derivation, emit: Emit): void {
  const detailed = termsOf(node).prohibited.filter(({ details }) => details);
  // A campaign can state one term twice, and the stricter holds.
  const errors = new Set(
    termsOf(node).prohibited.flatMap(({ value, details = {} }) => (isError(details) ? value : [])),
  );
  for (const [index, statement] of detailed.entries()) {
    const details = { ...statement.details };
    if (errors.has(statement.value)) delete details.severity;
    const id = `${PREFIXES.bg}term:${node.order}-${index}`;
    emit(node.id, bg('termRule'), link(id));
    emit(id, bg('term'), statement);
    if (details.kind) emit(id, bg(details.kind), text(termInText(statement.value, details)));
    for (const name of RULE_KEYS.keys())
      for (const value of unique(asArray<unknown>(details[name])))
        emit(id, bg(name), typeof value === 'string' ? text(value) : boolean(value === true));
    if (details.use) emit(id, bg('useAll'), text(details.use.join('; ')));
  }
}

/** A brand's inherited contexts and categories and, where it inherits only some kinds, the sources that stay behind. */
function emitInherited(brand: Facts, { facts }: Derivation, emit: Emit): void {
  for (const [index, part] of (brand.inherited ?? []).entries()) {
    emit(brand.id, bg(part.role === 'contexts' ? 'inheritsContext' : 'inheritsCategory'), link(part.id));
    const whole = facts.get(part.id) as Facts;
    const taken = asInherited(whole, part);
    const behind = (list: 'policySources' | 'termSources' | 'requirementSources') =>
      whole[list]?.filter((id) => !taken[list]?.includes(id)) ?? [];
    const [policySources, termSources] = [behind('policySources'), behind('termSources')];
    const requirementSources = behind('requirementSources');
    if (policySources.length + termSources.length + requirementSources.length === 0) continue;
    const id = `${PREFIXES.bg}partial:${brand.order}-${index}`;
    emit(brand.id, bg('inheritsInPart'), link(id));
    emit(id, bg('layer'), link(part.id));
    for (const source of policySources) emit(id, bg('withoutPolicySource'), link(source));
    for (const source of termSources) emit(id, bg('withoutTermSource'), link(source));
    for (const source of requirementSources) emit(id, bg('withoutRequirementSource'), link(source));
  }
}

type ListedValues = readonly [name: string, values: readonly string[] | undefined, toValue: (value: string) => Value];

function listed(facts: Facts, { facts: all }: Derivation): ListedValues[] {
  const isGovernance = (id: string) => all.get(id)?.enforcedAs !== undefined;
  return [
    ['class', facts.classes.filter((iri) => iri !== brando('BrandExpression')), link],
    ['name', facts.names, text],
    ['code', facts.codes, text],
    ['group', facts.groups, text],
    ['within', facts.within, link],
    ['statedWithin', facts.statedWithin, link],
    ['directlyWithin', facts.directlyWithin, link],
    [
      'category',
      facts.categories &&
        unique([...facts.categories, ...(facts.outerCategories ?? []), ...inheritedIds(facts, 'categories')]),
      link,
    ],
    ['gtin', facts.gtins, text],
    ['product', facts.products, link],
    ['riskTag', facts.riskTags, text],
    ['complianceTag', facts.complianceTags, text],
    ['approvedTerms', facts.overrides && unique(facts.overrides.approvedTerms ?? []), text],
    ['prohibitedTerms', facts.overrides && unique(facts.overrides.prohibitedTerms ?? []), text],
    ['voice', facts.voices, text],
    ['termSource', facts.termSources, link],
    ['requirementSource', facts.requirementSources, link],
    ['policySource', facts.policySources, link],
    ['attaches', facts.attaches, link],
    ['parent', facts.parents, link],
    ['reaches', facts.reaches, link],
    [
      'governedBy',
      facts.parents &&
        unique([...(facts.reaches ?? []), ...reachedByProduct(facts, (id) => all.get(id))]).filter(isGovernance),
      link,
    ],
    ['target', facts.rule && unique(facts.rule.actions.flatMap(({ policies }) => policies)), link],
  ];
}

function single(facts: Facts): (readonly [name: string, value: Value | undefined | false])[] {
  const { windows = [], enforcedAs } = facts;
  const start = Math.min(...windows.map(([from]) => from));
  const end = Math.max(...windows.map(([, through]) => through));
  const flag = (set: boolean | undefined) => set && boolean(true);
  return [
    ['label', text(facts.label)],
    ['file', text(facts.file)],
    ['line', number(facts.line)],
    ['start', windows.length > 0 && start > ALWAYS[0] && dateTime(start)],
    ['end', windows.length > 0 && end < ALWAYS[1] && dateTime(end)],
    ['level', facts.level !== undefined && text(facts.level)],
    ['enforcedAs', enforcedAs && text(enforcedAs)],
    ['rank', facts.rank !== undefined && number(facts.rank)],
    ['hidden', flag(facts.hidden)],
    ['loose', flag(facts.loose)],
    ['unused', flag(facts.unused)],
  ];
}

/** The strings that were split, and each value inside the JSON that strings hold. */
function emitWritten(node: GraphNode, { vocabulary }: Derivation, emit: Emit): void {
  const seen = new Set<string>();
  const once = (predicate: string, value: Value) => {
    if (seen.size < seen.add(`${predicate} ${value.datatype} ${value.value}`).size) emit(node.id, predicate, value);
  };
  function walk(path: string, json: Json | undefined, depth: number): void {
    if (Array.isArray(json)) for (const item of json) walk(path, item, depth);
    else if (isObject(json))
      for (const [key, value] of Object.entries(json)) walk(`${path}.${keyPart(key)}`, value, depth + 1);
    else if (depth > 0 && json !== null && json !== undefined)
      once(
        path,
        typeof json === 'string'
          ? text(json.replace(/\p{Cs}/gu, '\ufffd'))
          : typeof json === 'number'
            ? number(json)
            : boolean(json),
      );
  }
  for (const [predicate, values] of node.stated) {
    const kind = vocabulary.properties.get(predicate)?.kind;
    for (const statement of values.flatMap(withRestated)) {
      if (statement.splitFrom !== undefined) once(bg('asWritten'), text(statement.splitFrom));
      else if ((!kind || VALUE_KINDS[kind].json) && looksLikeJson(statement))
        walk(PREFIXES.bg + keyPart(lastSegment(predicate)), parsePayload(statement.value).json, 0);
    }
  }
}
