import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { Catalogue } from '../../../src/sparql/query/catalogue.js';
import { SEED, documentOf, folder, node, rows, short, to } from '../../support/helpers.js';
import { expectAgreement, expectSameGaps, portfolios, requests } from '../../support/portfolios.js';

const AT = '2027-01-15';
const SAVED = await (await Catalogue.open()).all();
const UK_CHAT = { brand: 'quillberry', channel: 'chatbot', region: 'UK', at: AT };

/** Parameters that fit a query, from a request. */
const fitting = (query, request) =>
  Object.fromEntries(Object.entries(request).filter(([key]) => query.parameters.some(({ name }) => name === key)));

const REQUESTS = [
  {
    ...UK_CHAT,
    language: 'en-GB',
    gtin: '2001234500012',
    persona: 'Shift worker',
    riskTag: 'Regulatory',
    enforcementLevel: 'mandatory',
    before: '2029',
  },
  { brand: 'mossling', channel: 'email', gtin: '02003456700027', at: AT },
  { brand: 'tarnwick', context: 'tarnwick-web-ie', category: 'bottled-cider', at: '2026-01-10' },
];

const AD_HOC = [
  'ASK { ?token a brando:VerbalToken }',
  'ASK { ?token a brando:Nothing }',
  'SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p ORDER BY STR(?p)',
  'SELECT ?name { ?b a brando:Brand ; schema:name ?name } ORDER BY DESC(?name) LIMIT 2 OFFSET 1',
  'SELECT ?s { ?s ?p ?o } LIMIT 0',
  'CONSTRUCT { ?p brando:riskTag ?tag } { ?b bg:governedBy ?p . ?p bg:riskTag ?tag }',
  'CONSTRUCT { ?name <urn:x:of> ?b } { ?b a brando:Brand ; schema:name ?name }',
  'SELECT DISTINCT * { ?b brando:hasContext/brando:hasPolicy/bg:riskTag ?tag } ORDER BY STR(?b) ?tag',
  'SELECT ?b { ?b a brando:Brand FILTER NOT EXISTS { ?b brando:hasPolicy ?p FILTER NOT EXISTS { ?p bg:enforcedAs "mandatory" } } } ORDER BY STR(?b)',
  'SELECT (COUNT(*) - 2 - 3 AS ?n) { ?p a brando:Policy }',
  'DESCRIBE ?b ?p { ?b brando:hasContext/brando:hasPolicy ?p }',
  'DESCRIBE ?token { ?token bg:name "house-voice" }',
];

const settled = (promise) => promise.catch(({ code, message }) => ({ code, message }));

/** What every store must do. `open(inputs, options)` gives a graph on it; the reference is the default store. */
export function storeContract(name, open, { portfolioRuns }) {
  async function expectSameQueries(graph, reference, request) {
    for (const query of SAVED) {
      const given = fitting(query, request);
      if (!given.brand && query.parameters.some(({ required }) => required)) continue;
      const [actual, expected] = await Promise.all(
        [graph, reference].map((one) => settled(rows(one, query.name, given))),
      );
      expect(actual, `${query.name} ${JSON.stringify(given)}`).toEqual(expected);
    }
  }

  describe(`on ${name}`, () => {
    let graph, reference;
    beforeAll(async () => ([graph, reference] = await Promise.all([open('data'), loadGraph('data')])));
    afterAll(() => Promise.all([graph?.close(), reference?.close()]));

    test.each([{ at: AT }, ...REQUESTS])('every saved query gives the same rows in the same order for %j', (request) =>
      expectSameQueries(graph, reference, request),
    );

    test('resolve, brand, validate and the revision are the same', async () => {
      for (const request of [UK_CHAT, { brand: 'mossling', product: 'oat-bath-oil', at: AT }, { brand: 'nobody' }]) {
        expect(await settled(graph.resolve(request))).toEqual(await settled(reference.resolve(request)));
      }
      expect(await graph.brand('tarnwick')).toEqual(await reference.brand('tarnwick'));
      expect(await graph.validate()).toEqual(await reference.validate());
      expect(graph.revision).toBe(reference.revision);
    });

    test.each(AD_HOC)('%s gives the same answer', async (query) => {
      const comparable = ({ triples, ...rest }) =>
        triples
          ? triples
              .map(({ subject, predicate, object }) => `${subject.value} ${predicate.value} ${object.value}`)
              .sort()
          : [rest.boolean, rest.rows];
      expect(comparable(await graph.sparql(query))).toEqual(comparable(await reference.sparql(query)));
    });

    test('an update is refused', () => expect(graph.sparql('DROP ALL')).rejects.toMatchObject({ code: 'read-only' }));

    test("any text comes back as it was, in the author's order", async () => {
      const terms = ['zèbre "rayé"', 'C:\\users\\u0022', '日本一 🎌', "it's <b>", 'ÉTÉ', 'a\tb', 'x'.repeat(1500)];
      const own = await open(
        documentOf(
          node('bränd', 'Brand', { 'schema:name': terms[1], prohibitedTerms: terms, approvedTerms: ['été', 'hiver'] }),
        ),
      );
      const { vocabulary } = await own.resolve({ brand: terms[1] });
      expect(vocabulary.prohibited.map(({ term }) => term)).toEqual(terms);
      expect((await rows(own, 'effective-vocabulary')).map(({ term }) => term).sort()).toEqual(
        [...terms, 'hiver'].sort(),
      );
      await own.close();
    });

    test('an override raises a level in resolve and in the saved queries, within its scope, until it is released', async () => {
      const rule = {
        triggerType: 'alarm',
        appliesTo: { regions: 'GB' },
        automationAction: {
          actionType: 'increase_enforcement',
          targetPolicies: ['soft', 'elsewhere'],
          newLevel: 'mandatory',
        },
      };
      const own = await open(
        documentOf(
          node('brand', 'Brand', { hasPolicy: to('middling', 'soft'), hasAutomationRule: to('rule') }),
          ...Object.entries({ middling: 'conditional', soft: 'advisory', elsewhere: 'advisory' }).map(
            ([id, enforcementLevel]) => node(id, 'Policy', { enforcementLevel }),
          ),
          node('rule', 'AutomationRule', rule),
        ),
        { state: folder() },
      );
      const levels = async (region) => {
        await expectAgreement(own, { region });
        return (await rows(own, 'effective-policies', { region })).map(
          ({ policy, level }) => `${short(policy)} ${level}`,
        );
      };
      const asWritten = ['middling conditional', 'soft advisory'];
      await own.automate({ signals: { events: [{ id: '1', type: 'alarm' }] } });
      expect(await levels('GB')).toEqual(['soft mandatory', 'middling conditional']);
      expect(await levels('US')).toEqual(asWritten);
      expect(
        (await rows(own, 'rule-overrides')).filter(({ action }) => action).map(({ policy }) => short(policy)),
      ).toEqual(['elsewhere', 'soft']);
      await own.automate({ release: 'rule' });
      expect(await levels('GB')).toEqual(asWritten);
      expect((await rows(own, 'rule-overrides')).filter(({ action }) => action)).toEqual([]);
      await own.close();
    });

    test("a group's restrictions come down by kind, and a context stands in for a missing voice", async () => {
      const own = await open(
        documentOf(
          node('group', 'Brand', { hasContext: to('eu'), hasProductCategory: to('drink') }),
          node('eu', 'Context', { domainContext: { region: 'EU' }, hasPolicy: to('gdpr'), prohibitedTerms: 'hiya' }),
          node('drink', 'BrandedCategory', { categoryApprovedTerms: 'crisp', categoryProhibitedTerms: 'healthy' }),
          node('gdpr', 'Policy'),
          node('wren', 'Brand', { inheritsPolicies: to('group'), hasContext: to('chat', 'de') }),
          node('lark', 'Brand', { inheritsTokens: to('group') }),
          node('chat', 'Context', { domainContext: { channel: 'chat' }, approvedTerms: 'hiya' }),
          node('de', 'Context', { domainContext: { region: 'DE' } }),
        ),
      );
      async function given(brand) {
        const request = { brand, region: 'DE', channel: 'chat', category: 'drink' };
        const { policies, effective } = await expectAgreement(own, request);
        return [policies.map(({ id }) => short(id)), effective.verbal.approvedTerms, effective.verbal.prohibitedTerms];
      }
      expect(await given('wren')).toEqual([['gdpr'], ['hiya'], []]);
      expect(await given('lark')).toEqual([[], [], ['hiya', 'healthy']]);
      await own.close();
    });

    test('random portfolios give the same answers', async () => {
      const cases = fc.sample(fc.tuple(portfolios, fc.array(requests, { minLength: 4, maxLength: 4 })), {
        seed: SEED,
        numRuns: portfolioRuns,
      });
      for (const [inputs, asked] of cases) {
        const [own, expected] = await Promise.all([open(inputs), loadGraph(inputs)]);
        await expectSameQueries(own, expected, { at: asked[0].at ?? AT });
        await expectSameGaps(own, asked[0].at);
        for (const request of asked) {
          await expectAgreement(own, request);
          expect(await settled(own.resolve(request))).toEqual(await settled(expected.resolve(request)));
        }
        await Promise.all([own.close(), expected.close()]);
      }
    }, 600_000);
  });
}
