import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Kept, loadSources } from '../../../src/graph/sources.js';
import { forEachFact } from '../../../src/sparql/query/facts-directory.js';
import { loadingTasks } from '../../../src/apps/server/workers/loading.js';
import { unpack } from '../../../src/apps/server/workers/protocol.js';
import { SEED, documentOf, folder, iri, node, to } from '../../support/helpers.js';

const SETTINGS = { store: 'n3', vocab: [], allowHosts: [] };
const NAMES = ['a', 'b', 'c', 'd'];
const oneOf = fc.constantFrom;
const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 7 }, arbitrary);

/** A brand's file, which now and then depends on another by a link, a name or an audience. */
const contents = (name) =>
  fc
    .record({
      term: oneOf('free', 'cheap', 'a/b', 'free -> included'),
      region: oneOf('EU', 'DE', 'Germny'),
      priority: oneOf(1, 2, 'high'),
      policyName: oneOf(`Rule ${name}`, `Rule ${name}`, 'Shared'),
      persona: oneOf(undefined, 'nurse'),
      parent: rarely(oneOf(...NAMES.map(to), ...NAMES)),
      limit: rarely(oneOf({ persona: 'nurse' }, { context: 'b-web' }, { context: `${name}-web` }, { brand: 'nobody' })),
      target: rarely(oneOf('Shared', `${name}-policy`, 'c-policy')),
      unnamed: rarely(oneOf({ '@type': 'brando:Policy', 'brando:guardRails': 'Ask.' })),
      stray: rarely(
        oneOf(node('stray', 'Policy'), node('a-policy', 'Policy', { guardRails: 'More.' }), {
          '@id': iri('x'),
          '@value': 1,
        }),
      ),
      backward: rarely(oneOf(to('d'))),
    })
    .map(({ term, region, priority, policyName, persona, parent, limit, target, unnamed, stray, backward }) =>
      JSON.stringify(
        documentOf(
          node(name, 'Brand', {
            hasContext: to(`${name}-web`),
            hasPolicy: [...to(`${name}-policy`), ...(unnamed ? [unnamed] : [])],
            hasAutomationRule: target && to(`${name}-rule`),
            inheritsPolicies: parent,
            prohibitedTerms: term,
            approvedTerms: 'Cheap',
          }),
          node(`${name}-web`, 'Context', { domainContext: { region }, audiencePersona: persona }),
          node(`${name}-policy`, 'Policy', {
            'schema:name': policyName,
            priority,
            appliesTo: limit,
            appliesToBrand: backward,
          }),
          target
            ? node(`${name}-rule`, 'AutomationRule', {
                triggerType: 'incident-report-received',
                automationAction: { actionType: 'disable_retrieval', targetPolicies: [target] },
              })
            : [],
          stray ?? [],
        ),
        null,
        1,
      ),
    );

async function outcome(tasks, root, willReload) {
  try {
    const { facts, ...loaded } = await tasks.load({ paths: [root], willReload });
    const { stated, derived } = await tasks.triples();
    const [nodes, triples] = [[], []];
    forEachFact(facts, (_, json) => nodes.push(JSON.parse(json)));
    unpack([...stated, ...derived], (...triple) => triples.push(JSON.stringify(triple)));
    return { ...loaded, nodes, triples: triples.sort() };
  } catch (error) {
    if (!error.code) throw error;
    return error.message;
  }
}

test('a reload in parts gives the same graph, findings and revision as a fresh load', async () => {
  const edit = fc.oneof(
    ...NAMES.map((name) =>
      fc.tuple(oneOf(name), fc.oneof({ arbitrary: contents(name), weight: 8 }, oneOf(null, '{"brando:'))),
    ),
  );
  const histories = fc.tuple(fc.tuple(...NAMES.map(contents)), fc.array(edit, { minLength: 6, maxLength: 6 }));
  for (const [first, edits] of fc.sample(histories, { seed: SEED, numRuns: 10 * Number(process.env.RUNS ?? 1) })) {
    const root = folder(Object.fromEntries(NAMES.map((name, index) => [`${name}.jsonld`, first[index]])));
    const reloading = loadingTasks(SETTINGS);
    await outcome(reloading, root, true);
    for (const [name, content] of edits) {
      if (content === null) rmSync(join(root, `${name}.jsonld`), { force: true });
      else writeFileSync(join(root, `${name}.jsonld`), content);
      expect(await outcome(reloading, root, true)).toEqual(await outcome(loadingTasks(SETTINGS), root, false));
    }
  }
});

test('the facts of a brand whose file is the same are kept, unless the vocabulary has changed', async () => {
  const brand = (name, tone) => JSON.stringify(documentOf(node(name, 'Brand', { toneOfVoice: tone })));
  const root = folder({ 'brands/a.jsonld': brand('a', 'Warm.'), 'brands/b.jsonld': brand('b', 'Warm.') });
  const declare = (name) => ({ name: 'own.ttl', content: `<urn:x:${name}> a <http://www.w3.org/2002/07/owl#Class> .` });
  const kept = new Kept();
  const load = async (term) =>
    (await loadSources([join(root, 'brands')], { kept, vocab: [declare(term)] })).derivation.facts;
  const first = await load('One');
  writeFileSync(join(root, 'brands/a.jsonld'), brand('a', 'Cool.'));
  const [second, third] = [await load('One'), await load('Two')];
  expect(['a', 'b'].map((name) => second.get(iri(name)) === first.get(iri(name)))).toEqual([false, true]);
  expect(third.get(iri('b'))).not.toBe(second.get(iri('b')));
});
