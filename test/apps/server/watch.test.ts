import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { documentOf, folder, node, to } from '../../support/helpers.js';
import { eventually, ownServer, send, sparql, threadsOf, values } from './support.js';

/** The brand and its policy both bear the name, so an answer that mixed two revisions would show it. */
const edition = (name, more = {}) =>
  JSON.stringify(
    documentOf(
      node('ashby', 'Brand', { 'schema:name': name, hasPolicy: to('rule'), ...more }),
      node('rule', 'Policy', { 'schema:name': name, enforcementLevel: 'mandatory' }),
    ),
  );
const other = JSON.stringify(documentOf(node('birch', 'Brand', { 'schema:name': 'Birch' })));
const names = async (server) =>
  values(await sparql(server, 'SELECT ?n { [] a brando:Brand ; schema:name ?n } ORDER BY ?n'));
const health = async (server) => (await send(server, '/health')).json;

function saveByRename(file, text) {
  writeFileSync(`${file}.tmp`, text);
  renameSync(`${file}.tmp`, file);
}

test('a folder is followed through good and bad saves, with no mixed answer and no worker left over', async () => {
  const root = folder({ 'a.jsonld': edition('A1') });
  const file = join(root, 'a.jsonld');
  const server = await ownServer([root, '--watch', '--store', 'oxigraph']);
  await names(server);
  const threads = threadsOf(server);
  const seen = new Set<string>();
  let isDone = false;
  const asking = (async () => {
    for (; !isDone; await sleep(10)) {
      const { status, json, headers } = await send(server, '/brand-config?brand=ashby');
      seen.add(
        [status, json.brand?.name, json.policies?.[0].name, json.revision, headers['brandgraph-revision']].join(' '),
      );
    }
  })();

  writeFileSync(file, edition('A2'));
  await eventually(() => names(server)).toEqual(['A2']);
  mkdirSync(join(root, 'new'));
  writeFileSync(join(root, 'new/b.jsonld'), other);
  await eventually(() => names(server)).toEqual(['A2', 'Birch']);
  rmSync(join(root, 'new/b.jsonld'));
  await eventually(() => names(server)).toEqual(['A2']);

  const { revision } = await health(server);
  for (const [text, cause] of [
    ['{ "@graph": [', /a\.jsonld:1:/],
    [edition('Worse', { hasContext: to('rule') }), /adds \d+ violations?: .*a\.jsonld:1:/],
    ['', /a\.jsonld|no Brando node/],
  ] as const) {
    const before = (await health(server)).problems;
    saveByRename(file, text);
    await eventually(async () => (await health(server)).problems).not.toEqual(before);
    expect(await health(server)).toMatchObject({
      status: 'degraded',
      revision,
      problems: [expect.stringMatching(cause)],
    });
    expect(await names(server)).toEqual(['A2']);
  }
  expect((await send(server, '/metrics')).text).toContain('brandgraph_degraded 1');
  saveByRename(file, edition('A3'));
  await eventually(() => health(server)).toMatchObject({ status: 'ok', problems: [] });
  expect(await names(server)).toEqual(['A3']);

  // Some of these come while an earlier one is being loaded.
  for (const [index, pause] of [0, 0, 10, 30, 300, 0, 200, 20, 0].entries()) {
    writeFileSync(file, edition(`B${index}`));
    await sleep(pause);
  }
  await eventually(() => names(server)).toEqual(['B8']);
  isDone = true;
  await asking;
  for (const answer of seen) expect(answer).toMatch(/^200 ([AB]\d) \1 (\w+) \2$/);
  expect(new Set([...seen].map((answer) => answer.split(' ')[3])).size).toBe(seen.size);
  await eventually(() => threadsOf(server)).toBeLessThanOrEqual(threads);
  expect(await server.stop()).toBe(0);
}, 600_000);

test('a single file is followed through renames and a deletion, and the violations it had do not block a save', async () => {
  const flawed = (name) => edition(name, { hasContext: to('rule') });
  const file = join(folder({ 'a.jsonld': flawed('A1') }), 'a.jsonld');
  const server = await ownServer([file, '--watch']);
  for (const name of ['A2', 'A3']) {
    saveByRename(file, flawed(name));
    await eventually(() => names(server)).toEqual([name]);
  }
  rmSync(file);
  await eventually(async () => (await health(server)).problems).toEqual([expect.stringContaining('no such file')]);
  writeFileSync(file, edition('A4'));
  await eventually(() => names(server)).toEqual(['A4']);
}, 600_000);

test('a file that is saved by renaming is loaded once, though two watches see it', async () => {
  const file = join(folder({ 'a.jsonld': edition('A1') }), 'a.jsonld');
  const server = await ownServer([file, '--watch', '--store', 'oxigraph']);
  saveByRename(file, edition('A2'));
  await eventually(() => names(server)).toEqual(['A2']);
  const { revision } = await health(server);
  // Past the next look of the slower watch.
  await sleep(2500);
  saveByRename(file, edition('A3'));
  await eventually(() => names(server)).toEqual(['A3']);
  expect(server.log().split(`"reloaded","revision":"${revision}"`)).toHaveLength(2);
}, 600_000);

test('a folder that is deleted and made again is still followed', async () => {
  const root = join(folder({ 'brand/a.jsonld': edition('A1') }), 'brand');
  const server = await ownServer([root, '--watch', '--store', 'oxigraph']);
  rmSync(root, { recursive: true });
  await eventually(async () => (await health(server)).status).toBe('degraded');
  mkdirSync(root);
  for (const name of ['A2', 'A3']) {
    writeFileSync(join(root, 'a.jsonld'), edition(name));
    await eventually(() => names(server)).toEqual([name]);
  }
}, 600_000);

test('a served file that is emptied or garbled keeps its rules until it is deleted', async () => {
  const terms = 'id,Prohibited terms\nvoice,cheap\n';
  const root = folder({
    'brand.yaml': 'id: acme\ntype: Brand\nname: Acme\nusesVerbal: { id: voice, type: VerbalIdentity }',
    'terms.csv': terms,
  });
  const file = join(root, 'terms.csv');
  const server = await ownServer([root, '--watch']);
  const prohibited = async () =>
    (await send(server, '/brand-config')).json.vocabulary.prohibited.map(({ term }) => term);
  for (const text of ['', 'voice,cheap\n']) {
    saveByRename(file, text);
    await eventually(async () => (await health(server)).problems[0]).toMatch(/terms\.csv` no longer holds Brando data/);
    expect(await prohibited()).toEqual(['cheap']);
    saveByRename(file, terms);
    await eventually(async () => (await health(server)).status).toBe('ok');
  }
  rmSync(file);
  await eventually(prohibited).toEqual([]);
});
