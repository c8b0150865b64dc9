import { expect, test } from 'vitest';
import { loadGraph } from '../../src/index.js';

const [SOAP, SHAMPOO, WINE, UNKNOWN] = ['2000000000008', '2000000000015', '2000000000022', '2000000000039'];
const node = (id, type, rest) => ({ '@id': `https://acme.example/${id}`, '@type': type, ...rest });
const policy = (id, rest) => node(id, 'Policy', { enforcementLevel: 'mandatory', guardRails: id, ...rest });
const JUNE = { validFrom: '2030-06-01', validThrough: '2030-06-30' };

const content = JSON.stringify([
  node('acme', 'Brand', {
    name: 'Acme',
    prohibitedTerms: 'cheap',
    hasContext: [
      node('uk', 'Context', { domainContext: { region: 'GB' }, hasPolicy: policy('british') }),
      node('chat', 'Context', { domainContext: { channel: 'chat' }, hasPolicy: policy('bot') }),
    ],
    hasProductCategory: [
      node('bath', 'BrandedCategory', { appliesToGTIN: [SOAP, SHAMPOO], categoryProhibitedTerms: 'cures' }),
      node('cellar', 'BrandedCategory', { appliesToGTIN: WINE, categoryProhibitedTerms: 'healthy' }),
    ],
    hasPolicy: [policy('summer', { effectiveDuring: JUNE }), policy('eyes', { appliesToGTIN: SHAMPOO })],
  }),
  policy('recall', { appliesToGTIN: WINE, effectiveDuring: { validFrom: '2030-07-15' } }),
]);
const open = () => loadGraph({ name: 'acme.json', content });

test('an answer is the same whatever was asked before it', async () => {
  const requests = [{}, { region: 'GB' }, { region: 'GB', channel: 'chat' }, { context: 'uk' }].flatMap((facets) =>
    [undefined, SOAP, SHAMPOO, WINE, UNKNOWN].flatMap((gtin) =>
      ['2030-06-15', '2030-07-01', '2030-08-01'].map((at) => ({ ...facets, gtin, at })),
    ),
  );
  const [forwards, backwards] = [await open(), await open()];
  const answers = [];
  for (const request of requests) answers.push(await forwards.resolve(request));
  for (const request of requests.toReversed()) expect(await backwards.resolve(request)).toEqual(answers.pop());
});

test('products of one category, and moments, each get their own policies', async () => {
  const graph = await open();
  const rails = async (gtin, at) =>
    (await graph.resolve({ region: 'US', channel: 'web', gtin, at })).policies.flatMap(({ guardRails }) => guardRails);
  expect(await rails(SOAP, '2030-07-01')).toEqual([]);
  expect(await rails(SHAMPOO, '2030-07-01')).toEqual(['eyes']);
  expect(await rails(SOAP, '2030-06-15')).toEqual(['summer']);
  expect(await rails(WINE, '2030-07-01')).toEqual([]);
  expect(await rails(WINE, '2030-08-01')).toEqual(['recall']);
});

test('requests with the same terms share one list of them, so that a check compiles it once', async () => {
  const graph = await open();
  const [british, american] = await Promise.all(['GB', 'US'].map((region) => graph.resolve({ region, gtin: SOAP })));
  expect(british.vocabulary.prohibited).toBe(american.vocabulary.prohibited);
});
