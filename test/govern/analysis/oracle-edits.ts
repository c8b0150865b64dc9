// The graphs that the oracle edits, and the edits.
import { readFileSync } from 'node:fs';
import { iri, node, short, to } from '../../support/helpers.js';

const nodesOf = (path) => JSON.parse(readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8'))['@graph'];
export const listOf = (value) => [value ?? []].flat();
export const bare = (key) => key.replace(/^\w+:/, '');

/** Every value within `value`, at any depth. `key` is the nearest name above it. */
export function* valuesIn(value, path = []) {
  if (path.length > 0) yield { path, value, key: bare(path.findLast((step) => /^[a-z]/i.test(step)) ?? '') };
  const isLink = path.length > 0 && value['@id'] !== undefined;
  if (typeof value !== 'object' || isLink) return;
  for (const [step, member] of Object.entries(value)) yield* valuesIn(member, [...path, step]);
}

/** A rule may be JSON in a string. As an object it means the same, and its parts can be edited. */
const opened = (nodes) =>
  JSON.parse(JSON.stringify(nodes), (_, value) =>
    typeof value === 'string' && value.startsWith('{') ? JSON.parse(value) : value,
  );

function sampleWorlds() {
  const [group, rules] = ['group', 'automation'].map((name) => nodesOf(`data/${name}.jsonld`));
  // What no other brand inherits is left to the group's own world, since each load and comparison takes time.
  const inherited = group.filter((one) => !/labs|prototype|jubilee/.test(one['@id']));
  const brands = ['quillberry', 'tarnwick', 'mossling'].map((name) => {
    const own = opened(nodesOf(`data/${name}.jsonld`));
    const edited = [...own, ...rules.filter((rule) => JSON.stringify(own).includes(rule['@id']))];
    return { name, edited, nodes: [...inherited, ...edited] };
  });
  return [{ name: 'group', edited: group, nodes: group }, ...brands];
}

const RULES = [
  'sugar rush',
  { term: 'apple', except: ['Apple'], note: 'Say which fruit' },
  { term: 'Gold', matchCase: true, use: 'amber', severity: 'error' },
  { '@value': 'heal*', '@language': 'en' },
  { '@value': '{"term": "leverage", "forms": true}', '@language': 'en' },
  { pattern: 'save \\d+', severity: 'warning' },
];

/** Values for the properties that plain prose would leave without effect. */
const SHAPED = {
  domainContext: { region: 'IE', channel: 'voice', language: 'en', stage: 'sale' },
  appliesTo: { regions: ['EU'], channel: 'all but print' },
  effectiveDuring: { validFrom: '2026-01-01', validThrough: '2032-12-31' },
  prohibitedTerms: RULES,
  categoryProhibitedTerms: ['sleep aid'],
  mustDos: ['Give the price first.', { require: ['Terms apply'], when: ['loan', 'credit'] }, { maxLength: 90 }],
  temporaryOverrides: {
    toneOfVoice: 'Festive and loud.',
    prohibitedTerms: ['last chance'],
    mustDos: ['Name the day.'],
  },
  enforcementLevel: 'mandatory',
  inheritsTokens: true,
  triggerType: 'metric-threshold',
  monitoredMetric: { name: 'complaints', operator: '>', threshold: 5 },
  automationAction: { actionType: 'increase_enforcement', targetPolicies: ['law'], newLevel: 'mandatory' },
  appliesToGTIN: ['2001234500012'],
  gpcCategoryCode: '10990011',
  unspscCode: '50202200',
  googleProductCategoryId: '525',
};

/** For each class, a brand with one node of that class, which has every property that the vocabulary allows it. */
function vocabularyWorlds() {
  const terms = nodesOf('vocab/brandoVoc_v1.3.jsonld');
  const stated = (term, name) =>
    Object.entries(term).flatMap(([key, value]) => (bare(key).startsWith(name) ? listOf(value) : []));
  const properties = terms.filter((term) => /Property$/.test(term['@type']));
  const classes = terms.filter((term) => term['@type'] === 'owl:Class' && term['@id'] !== 'brando:BrandExpression');
  const linkTo = (type) => properties.find((property) => stated(property, 'range').includes(type))?.['@id'];

  return classes.map((definition) => {
    const type = definition['@id'];
    const kinds = [type, ...stated(definition, 'subClassOf')];
    const linked = [];
    const valueOf = (property) => {
      const [name, [range]] = [bare(property['@id']), stated(property, 'range')];
      if (name in SHAPED) return SHAPED[name];
      if (range === 'gs1:Product') return to('green');
      if (property['@type'] === 'owl:ObjectProperty') {
        const prohibited = range === 'brando:BrandedCategory' ? 'categoryProhibitedTerms' : 'prohibitedTerms';
        linked.push(node(name, range, { 'schema:name': `The ${name}`, [prohibited]: `${name} word` }));
        return to(name);
      }
      const plain = { 'xsd:boolean': true, 'xsd:integer': 2, 'xsd:anyURI': `https://files.example/${name}` };
      return plain[range] ?? `Mind the ${name} here`;
    };
    const own = properties.filter((property) => stated(property, 'domain').some((one) => kinds.includes(one)));
    const full = node('full', type, {
      'schema:name': 'Full',
      ...Object.fromEntries(own.map((property) => [property['@id'], valueOf(property)])),
    });
    const parent = { 'schema:parentOrganization': to('parent') };
    const brand =
      type === 'brando:Brand'
        ? Object.assign(full, parent)
        : node('acme', 'Brand', { ...parent, inheritsPolicies: true, [linkTo(type)]: to('full') });
    const nodes = new Set([
      brand,
      full,
      ...linked,
      node('parent', 'Brand', { hasContext: to('eu'), hasProductCategory: to('teas') }),
      node('eu', 'Context', { domainContext: { region: 'EU' }, hasPolicy: to('law') }),
      node('law', 'Policy', { enforcementLevel: 'advisory', guardRails: 'Obey the law.', prohibitedTerms: 'cure' }),
      node('teas', 'BrandedCategory', { productCategoryName: 'Teas', appliesToProduct: to('green', 'black') }),
      node('green', 'gs1:Product', { 'schema:name': 'Green' }),
      node('black', 'gs1:Product', { 'schema:name': 'Black' }),
    ]);
    return { name: bare(type), edited: [full], nodes: [...nodes] };
  });
}

/** Values that act on each other: products, a tree of categories, and two sources of one term. */
function entangledWorld() {
  const product = (name, gtin) => node(name, 'gs1:Product', { 'schema:name': name, 'gs1:gtin': gtin });
  const nodes = [
    node('acme', 'Brand', {
      usesVerbal: to('one', 'two'),
      hasPolicy: to('leaf'),
      hasContext: to('shop', 'eu'),
      hasProductCategory: to('drinks', 'teas'),
    }),
    node('one', 'VerbalIdentity', { prohibitedTerms: [{ term: 'sugar', except: ['sugar free'] }] }),
    node('two', 'VerbalIdentity', {
      prohibitedTerms: [
        { term: 'sugar', except: ['sugar free gum'] },
        { term: 'boost', forms: true },
      ],
    }),
    node('shop', 'Context', { domainContext: { region: 'IE', channel: 'web' } }),
    node('eu', 'Context', { domainContext: { region: 'EU' }, prohibitedTerms: 'cure' }),
    node('leaf', 'Policy', { appliesToProduct: to('green'), guardRails: 'Name the garden.' }),
    node('loose', 'Policy', {
      appliesToProduct: to('oolong'),
      appliesToGTIN: '2001234500036',
      appliesTo: 'Only in December',
      prohibitedTerms: 'slimming',
    }),
    node('drinks', 'BrandedCategory', {
      productCategoryName: 'Drinks',
      appliesToGTIN: '2001234500029',
      categoryProhibitedTerms: 'thirst',
    }),
    node('teas', 'BrandedCategory', {
      productCategoryName: 'Teas',
      categoryClass: 'Drinks',
      gpcCategoryCode: '10990011',
      appliesToProduct: to('green', 'black', 'oolong'),
      categoryProhibitedTerms: 'detox',
    }),
    product('green'),
    product('black'),
    product('oolong', '2001234500012'),
    product('cola', '2001234500029'),
  ];
  return { name: 'entangled', edited: nodes, nodes };
}

export const worlds = () => [...sampleWorlds(), ...vocabularyWorlds(), entangledWorld()];

const OTHER = {
  mandatory: 'advisory',
  conditional: 'advisory',
  advisory: 'mandatory',
  error: 'warning',
  warning: 'error',
  en: 'pl',
  de: 'en',
  EU: 'DE',
  IE: 'GB',
};

/** Another value of the same sort. */
function altered({ value, key }, nodes) {
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'number') return value * 2;
  if (value['@id']) {
    const type = nodes.find((one) => one['@id'] === value['@id'])?.['@type'];
    const other = nodes.findLast((one) => one['@type'] === type && one['@id'] !== value['@id']);
    return { '@id': other?.['@id'] ?? iri('nothing') };
  }
  if (typeof value !== 'string') return undefined;
  if (Object.hasOwn(OTHER, value)) return OTHER[value];
  if (/^[A-Z]{2}$/.test(value)) return 'CA';
  if (/^\d{4}-/.test(value)) return value.replace(/^\d+/, (year) => +year + (key === 'validFrom' ? 2 : -1));
  if (/^\d{13,14}$/.test(value)) return '2009999900003';
  if (/^\d+$/.test(value)) return value.replace(/^./, '9');
  if (/^[A-Z][a-z]+$/.test(value) && key === 'except') return value.toLowerCase();
  return value.replace(/[\p{L}\d]+(?=[^\p{L}\d]*$)/u, 'quince');
}

function withValue(original, path, value) {
  const copy = JSON.parse(JSON.stringify(original));
  const holder = path.slice(0, -1).reduce((within, step) => within[step], copy);
  if (value !== undefined) holder[path.at(-1)] = value;
  else if (Array.isArray(holder)) holder.splice(path.at(-1), 1);
  else delete holder[path.at(-1)];
  return copy;
}

/** Each value deleted, and each altered. */
export function editsOf(world) {
  return world.edited.flatMap((was) =>
    [...valuesIn(was)].flatMap((found) => {
      const { path, value } = found;
      // Deleting a list of one is deleting its item.
      if (/^@(id|type|value)$/.test(path.at(-1)) || (Array.isArray(value) && value.length === 1)) return [];
      return [...new Set([undefined, altered(found, world.nodes)])].map((put) => ({
        name: `${world.name}/${short(was['@id'])}/${path.map(bare).join('.')}`,
        world,
        was,
        now: withValue(was, path, put),
        values: [value, put],
      }));
    }),
  );
}
