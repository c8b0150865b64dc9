import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Automation } from '../../../src/govern/automation/automation.js';
import { SEED, folder, mockServer } from '../../support/helpers.js';
import { RAISE, open, project, rule, wrenfold } from './support.js';

async function derivedRules(...names) {
  const graph = await open(wrenfold(...names.map((name) => rule({}, name))));
  return graph.use(({ runner }) => runner.directory.ofClass('https://brandoschema.com/AutomationRule'));
}

async function evaluator() {
  const child = spawn(process.execPath, ['test/govern/automation/evaluator.js'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  await lines.next();
  return {
    /** Gives the job's first acknowledgement. */
    async start(job) {
      child.stdin.write(`${JSON.stringify(job)}\n`);
      return JSON.parse((await lines.next()).value);
    },
    /** Gives the acknowledgements that were not yet read. */
    async kill() {
      child.kill('SIGKILL');
      const rest = [];
      for await (const line of lines) rest.push(...JSON.parse(line));
      expect(await closed).toEqual([null, 'SIGKILL']);
      return rest;
    },
  };
}

test('30 kills during evaluation lose no acknowledged record, and leave no override without its record', async () => {
  const [state, rules, acknowledged] = [folder(), await derivedRules('one', 'two', 'three'), []];
  const delays = fc.sample(fc.noBias(fc.nat(30)), { seed: SEED, numRuns: 30 });
  for (const [label, delay] of delays.entries()) {
    const child = await evaluator();
    acknowledged.push(...(await child.start({ state, rules, label, forever: true })));
    await setTimeout(delay);
    acknowledged.push(...(await child.kill()));

    const automation = new Automation(state, []);
    const records = [...automation.records({})];
    const logged = new Set(records.map(({ revision, rule, status }) => `${revision} ${rule} ${status}`));
    expect(acknowledged.filter((line) => !logged.has(line))).toEqual([]);
    expect(records.length % rules.length).toBe(0);
    expect(new Set(automation.overrides().list)).toEqual(
      new Set(records.slice(-3).flatMap(({ overrides }) => overrides)),
    );
    expect(automation.verify()).toMatchObject({ verified: true, records: records.length });
    await automation.close();
  }
});

test('processes that evaluate at the same moment fire a rule once, on a new state folder and an old one', async () => {
  const [root, one, two] = [folder(), await derivedRules('one'), await derivedRules('two')];
  const children = await Promise.all([evaluator(), evaluator(), evaluator()]);
  for (let label = 0; label < 15; label += 1) {
    const state = join(root, String(label));
    for (const rules of [one, two]) {
      const said = await Promise.all(children.map((child) => child.start({ state, rules, label })));
      expect(said.map(([line]) => line.split(' ').at(-1)).sort()).toEqual(['fired', 'holding', 'holding']);
    }
  }
});

test('two commands at once fire a rule once and notify once', async () => {
  const hook = await mockServer((_, response) => response.end());
  const { args, high, file, state } = project(rule({ automationAction: { ...RAISE, notify: hook.url } }));
  const command = ['dist/cli/main.js', 'automate', ...args, '--signals', high, '--allow-host', hook.host];
  const results = await Promise.all([1, 2].map(() => promisify(execFile)(process.execPath, command)));
  expect(results.map(({ stdout }) => stdout.split(' ')[0]).sort()).toEqual(['fired', 'holding']);
  expect(hook.requests).toHaveLength(1);
  expect(await (await open(file, { state })).verifyAudit()).toMatchObject({ verified: true, records: 3 });
});
