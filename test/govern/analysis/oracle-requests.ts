// The requests and texts with which the oracle tries an edit. They are made from the files' own values.
import { bare, valuesIn } from './oracle-edits.js';

export const AT = '2027-01-01T00:00:00.000Z';
const DAY = 86_400_000;
const FIELDS = ['region', 'channel', 'surface', 'language', 'persona', 'segment'];
const CATEGORY = /^(productCategoryName|category(Department|Class|ItemType)|\w+Code|googleProductCategoryId)$/;
/** For each facet, a value that no file has. */
const ELSEWHERE = { region: 'JP', language: 'ja' };

export const unique = (values) => [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
const textsIn = (value) => [...valuesIn(value)].filter((found) => typeof found.value === 'string');

/** The `[facet, value]` pairs of a node's scope. A request for the EU is not complete, so it is for a member. */
function facetsOf(node) {
  return textsIn(node).flatMap(({ path, key, value }) => {
    const property = bare(path[0]);
    if (property.startsWith('audience')) return [[property.slice(8).toLowerCase(), value]];
    if (!/^(domainContext|appliesTo)$/.test(property) || key === property || key === 'contexts') return [];
    return [[key.replace(/s$/, ''), value === 'EU' ? 'FR' : value]];
  });
}

const isPlain = ([facet, value]) => (facet === 'region' ? /^[A-Z]{2}$/.test(value) : !/^(all|global)\b/.test(value));

function subjectsOf(node) {
  const product = node['@type'] === 'gs1:Product' ? [{ product: node['@id'] }] : [];
  return textsIn(node)
    .flatMap(({ key, value }) => (CATEGORY.test(key) ? { category: value } : /gtin$/i.test(key) ? { gtin: value } : []))
    .concat(product);
}

const momentsOf = (node) =>
  textsIn(node)
    .filter(({ value }) => /^\d{4}-\d\d-\d\d$/.test(value))
    .flatMap(({ value }) => [-DAY, DAY].map((shift) => ({ at: new Date(Date.parse(value) + shift).toISOString() })))
    .filter(({ at }) => at >= AT);

/** Complete requests from `AT` on: those aimed at the edited node and its neighbours, and a few drawn by lot. */
export function requestsFor({ world, was, now, values }, pick) {
  const nodes = [...world.nodes, now];
  const mentions = (value, { '@id': id }) => JSON.stringify(value).includes(`"${id}"`);
  const near = nodes.filter((node) => mentions(node, was) || mentions(values, node));
  const brands = world.edited.filter((node) => node['@type'] === 'brando:Brand');
  if (brands.length === 0) brands.push(world.nodes[0]);

  const pairs = unique(nodes.flatMap(facetsOf));
  const choices = unique(['language', ...pairs.map(([facet]) => facet)]).map((facet) => [
    facet,
    [ELSEWHERE[facet] ?? 'other', ...pairs.filter((pair) => pair[0] === facet && isPlain(pair)).map((pair) => pair[1])],
  ]);
  const usual = { ...Object.fromEntries(choices.map(([facet, [first]]) => [facet, first])), language: 'en' };
  const scopeOf = (node) => Object.fromEntries(facetsOf(node).filter(isPlain));
  const subjects = [{}, ...unique(nodes.flatMap(subjectsOf))];
  const moments = [{}, {}, ...near.flatMap(momentsOf)];

  // A limit matters to the requests that lie within all the node's other limits.
  const within = { ...usual, ...Object.assign({}, ...near.map(scopeOf)), ...scopeOf(was) };
  const isLimit = (of) => JSON.stringify(of(was)) !== JSON.stringify(of(now));
  const isAboutProducts = /product/i.test(JSON.stringify([values, was['@type']])) || 'brando:appliesToProduct' in was;
  const [subject] = near.filter((node) => node['@type'] !== 'brando:Brand').flatMap(subjectsOf);
  const inside = { ...within, ...(subjectsOf(was)[0] ?? subject) };
  const aimed = [
    usual,
    inside,
    ...near.map((node) => ({ ...usual, ...scopeOf(node), ...subjectsOf(node)[0] })),
    ...(isLimit(facetsOf) ? choices.flatMap(([facet, all]) => all.map((one) => ({ ...inside, [facet]: one }))) : []),
    ...(isLimit(subjectsOf) ? [was, now].flatMap(subjectsOf) : []).map((one) => ({ ...within, ...one })),
    ...(isAboutProducts ? subjects.filter((one) => one.product) : []).map((one) => ({ ...within, ...one })),
    ...moments.map((moment) => ({ ...inside, ...moment })),
  ];
  // A named context lends its facets, so the request states only the others.
  const named = near
    .filter((node) => node['@type'] === 'brando:Context')
    .map((context) => {
      const lent = [context, ...(context === was || context === now ? [was, now] : [])].map(scopeOf);
      const rest = Object.entries(usual).filter(([facet]) => !lent.every((scope) => facet in scope));
      return { ...Object.fromEntries(rest), context: context['@id'] };
    });
  const drawn = Array.from({ length: 2 }, () => ({
    ...Object.fromEntries(choices.map(([facet, all]) => [facet, pick(all)])),
    ...pick(subjects),
    ...pick(moments),
  }));

  const further = choices.map(([facet]) => facet).filter((facet) => !FIELDS.includes(facet));
  const asRequest = (brand, flat) => {
    const [facets, fields] = [true, false].map((isFurther) =>
      Object.fromEntries(Object.entries(flat).filter(([key]) => further.includes(key) === isFurther)),
    );
    return { brand: brand['@id'], at: AT, ...fields, ...(Object.keys(facets).length > 0 && { facets }) };
  };
  return unique(brands.flatMap((brand) => [...aimed, ...named, ...drawn].map((flat) => asRequest(brand, flat))));
}

const isRule = ({ path }) => /prohibitedTerms|mustDos/i.test(path.join());

/** The words of the rules in these nodes, as texts that the rules may catch. */
export const wordsIn = (nodes) =>
  nodes.flatMap((node) =>
    textsIn(node)
      .filter(isRule)
      .filter(({ key, path }) => !/^(note|severity|mustDos)$/.test(key) && path.at(-1) !== '@language')
      .map(({ value }) => (value.startsWith('{') ? JSON.parse(value).term : value))
      .map((value) => value.replace(/\\d\+/g, '12').replace(/\((\w+)\|.*?\)|[?*]|\\b/g, '$1')),
  );

/** Every rule's words, and those that the edit touches also with other capitals, endings and neighbours. */
export function textsFor({ world, was, now, values }) {
  const isTouched =
    JSON.stringify([was].flatMap((node) => [...valuesIn(node)].filter(isRule))) !==
    JSON.stringify([...valuesIn(now)].filter(isRule));
  const own = isTouched ? unique(wordsIn([was, now])) : [];
  const varied = own.flatMap((text) => [
    text,
    text.toLowerCase(),
    text.toUpperCase(),
    ...['s', 'ed', 'ing'].map((ending) => text.replace(/e?$/, (last) => (ending === 's' ? last : '') + ending)),
  ]);
  const edited = values.filter((value) => typeof value === 'string' && isTouched);
  const together = edited.flatMap((text) => own.map((other) => `${other} and ${text}`));
  const long = [was, now, ...world.nodes]
    .flatMap((node) => [...valuesIn(node)])
    .flatMap(({ key, value }) => (key === 'maxLength' ? 'o'.repeat(value + 1) : []));
  return [...new Set(['Hello', ...wordsIn(world.nodes), ...varied, ...together, ...long])];
}
