import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { toJson } from '../../../src/common/text.js';
import { cli, folder, iri, mockServer } from '../../support/helpers.js';
import {
  ON_RECALL,
  REVIEW,
  complaints,
  execute,
  open,
  policyOf,
  project,
  recalls,
  rule,
  statuses,
  withRule,
  wrenfold,
} from './support.js';

/** Four records: quiet, fired, holding and holding, on 1 to 4 April. */
async function logged() {
  const state = folder();
  const graph = await withRule({}, { state });
  await statuses(graph, ...[0, 9, 9, 9].map((value, index) => ({ ...complaints(value), at: `2031-04-0${index + 1}` })));
  return { state, graph };
}

const oneLine = (words) => ({
  status: 2,
  stdout: '',
  stderr: expect.stringMatching(new RegExp(`^brandgraph: .*${words}.*\n$`)),
});

describe('audit', () => {
  test('lists each evaluation with its revision, value and actions', async () => {
    const { state, graph } = await logged();
    const records = await graph.audit();
    expect(records[1]).toMatchObject({
      seq: 2,
      revision: graph.revision,
      observed: 9,
      actions: [{ status: 'applied' }],
    });
    expect((await cli('audit', '--state', state, '--format', 'json')).stdout).toBe(toJson({ records }));
    expect((await cli('audit', '--state', state, '--since', '2031-04-04')).stdout).toBe(
      `4 2031-04-04T00:00:00.000Z ${graph.revision} holding   alarm: \`complaints\` is 9, which is > 5\n1 record\n`,
    );
    expect((await cli('audit', '--state', state, '--since', '2032', '--format', 'json')).stdout).toBe(
      toJson({ records: [] }),
    );
    expect((await cli('audit', '--state', state, '--verify')).stdout).toBe(
      `verified: 4 records, ending in hash ${records[3].hash}\n`,
    );
  });

  test('reads a long log whole, in either direction and by rule', async () => {
    const state = folder();
    const graph = await open(wrenfold(...Array.from({ length: 100 }, (_, index) => rule({}, `r${index}`))), { state });
    await statuses(graph, ...Array(11).fill({}));
    const all = Array.from({ length: 1100 }, (_, index) => index + 1);
    const seqs = (records) => records.map(({ seq }) => seq);
    const list = async (...flags) => (await cli('audit', '--state', state, '--format', 'json', ...flags)).stdout;
    expect(seqs(JSON.parse(await list()).records)).toEqual(all);
    expect(seqs(await graph.audit({ newestFirst: true, limit: 1050 }))).toEqual(all.toReversed().slice(0, 1050));
    await list('--rule', 'r7', '--output', join(state, 'r7.json'));
    const { records } = JSON.parse(readFileSync(join(state, 'r7.json'), 'utf8'));
    expect(records.map(({ rule }) => rule)).toEqual(Array(11).fill(iri('r7')));
  });

  test.each([{ after: true }, { limit: 1.5 }, { limit: -1 }])('refuses the filter %j', async (filter) => {
    await expect((await logged()).graph.audit(filter)).rejects.toMatchObject({ code: 'bad-argument' });
  });

  // prettier-ignore
  test.each([
    ['an edited record', "UPDATE audit SET record = replace(record, 'fired', 'quiet')", 'record 2 was changed'],
    ['an edited time', "UPDATE audit SET at = '2030' WHERE seq = 3", 'record 3 was changed'],
    ['a removed record', 'DELETE FROM audit WHERE seq = 2', 'record 2 is missing'],
    ['a removed first record', 'DELETE FROM audit WHERE seq = 1', 'record 1 is missing'],
    ['reordered records', 'UPDATE audit SET seq = seq + 10 WHERE seq > 2; UPDATE audit SET seq = 17 - seq WHERE seq > 2', 'record 3 was changed'],
    ['a cut-off end', 'DELETE FROM audit WHERE seq = 4', 'the records after 3 are missing'],
    ['a cut-off end with a head to match', 'DELETE FROM audit WHERE seq = 4; UPDATE head SET (seq, hash) = (SELECT seq, hash FROM audit WHERE seq = 3)', 'not those of its last record'],
    ['an edited override', "UPDATE rules SET overrides = replace(overrides, 'mandatory', 'advisory')", 'not those of its last record'],
    ['a removed override', 'DELETE FROM rules', 'not those of its last record'],
  ])('--verify exits 1 for %s', async (_, sql, words) => {
    const { state } = await logged();
    execute(state, sql);
    expect(await cli('audit', '--state', state, '--verify')).toMatchObject({ status: 1, stdout: expect.stringContaining(words) });
  });
});

describe('a state', () => {
  test.each([
    ['of a newer format', (state) => execute(state, 'PRAGMA user_version = 2'), 'has format 2.*upgrade brandgraph'],
    ['of another program', (state) => execute(state, 'CREATE TABLE teas (name)'), "another program's database; "],
    ['that is no database', () => folder({ 'state.db': 'tea '.repeat(100) }), 'not a database; restore it'],
    ['that is a file', () => join(folder({ file: 'tea' }), 'file'), 'not a folder; give --state a folder'],
  ])('%s stops each command with one line', async (_, make, words) => {
    const empty = folder();
    const state = make(empty) ?? empty;
    const { file } = project(rule());
    for (const command of [['automate', file], ['resolve', file], ['audit'], ['audit', '--verify']])
      expect(await cli(...command, '--state', state)).toEqual(oneLine(words));
  });

  test('with spoilt JSON is no internal error', async () => {
    const { state } = await logged();
    execute(state, "UPDATE audit SET record = '{' WHERE seq = 2; UPDATE rules SET overrides = '['");
    expect(await cli('audit', '--state', state)).toEqual(oneLine('record 2 cannot be read'));
    expect(await cli('resolve', project(rule()).file, '--state', state)).toEqual(oneLine('alarm cannot be read'));
  });

  test('that was emptied does not verify', async () => {
    expect(await cli('audit', '--state', folder({ 'state.db': '' }), '--verify')).toEqual(oneLine('no audit log'));
  });

  test('that is removed and made again is followed by a graph that stays open', async () => {
    const { state, graph } = await logged();
    expect((await policyOf(graph)).enforcedAs).toBe('mandatory');
    rmSync(state, { recursive: true });
    await (await withRule({ automationAction: REVIEW }, { state })).automate(complaints(9));
    await vi.waitFor(async () => expect((await graph.resolve()).reviewRequired).toBe(true), 60_000);
    expect(await graph.verifyAudit()).toMatchObject({ verified: true, records: 1 });
  });

  // The dump stands for the states that users have. Never write it again: add one for each new format.
  test('of format 1 opens, verifies and goes on where it stopped', async () => {
    const state = folder();
    const hook = await mockServer((_, response) => response.end());
    execute(state, readFileSync('test/govern/automation/format-1.sql', 'utf8'));
    execute(state, `UPDATE outbox SET url = '${hook.url}'`);
    const graph = await withRule(ON_RECALL, { state, allowHosts: [hook.host] });
    expect(await graph.verifyAudit()).toMatchObject({ verified: true, records: 1 });
    expect((await policyOf(graph)).enforcedAs).toBe('mandatory');
    expect(await statuses(graph, recalls('a'))).toEqual(['holding']);
    expect(hook.requests).toHaveLength(1);
    expect(await graph.verifyAudit()).toMatchObject({ verified: true, records: 3 });
  });
});
