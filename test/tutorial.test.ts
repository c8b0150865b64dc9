import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { commit, git } from './support/git.js';
import { cli, folder } from './support/helpers.js';
import { patternOf, wordsOf } from './support/transcripts.js';

const read = (path) => readFileSync(path, 'utf8');
const { name, version } = JSON.parse(read('package.json'));
const blocksOf = (page) => [...read(page).matchAll(/^```(\w+) ?(.*)\n([^]*?)^```/gm)];

function enterEmptyFolder() {
  const [before, root] = [process.cwd(), folder()];
  process.chdir(root);
  onTestFinished(() => process.chdir(before));
}

async function run(command, last) {
  const [program, ...args] = wordsOf(command);
  if (program === 'brandgraph') return cli(...args);
  if (program === 'git') return { stdout: git('.', ...args), stderr: '' };
  if (command === 'echo $?') return { stdout: `${last.status}\n`, stderr: '' };
  // Packing rebuilds dist/ under the other tests, so test/package does that. Here only the file's name is held.
  expect(command).toMatch(/^npm pack /);
  return { stdout: `${name}-${version}.tgz\n`, stderr: '' };
}

function applyDiff(path, diff) {
  const side = (sign) => diff.replace(new RegExp(`^[^ ${sign}].*\n`, 'gm'), '').replace(/^./gm, '');
  const parts = read(path).split(side('-'));
  expect(parts, `the place in ${path} for\n${diff}`).toHaveLength(2);
  writeFileSync(path, parts.join(side('+')));
}

async function follow(blocks) {
  let last;
  for (const [, language, path, text] of blocks) {
    if (language === 'diff') applyDiff(path, text);
    else if (language !== 'console') {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    } else {
      for (const [, command, shown] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        last = await run(command, last);
        expect(last.stdout + last.stderr, command).toMatch(patternOf(shown));
      }
    }
  }
}

test('the tutorial does what it shows, and its workflow fails the pull requests that it should', async () => {
  const blocks = blocksOf('docs/tutorial.md');
  enterEmptyFolder();
  await follow(blocks);

  const { steps } = parse(read('.github/workflows/brand.yml')).jobs.brand;
  const [install, ...checks] = steps.flatMap((step) => step.run?.replace('$GITHUB_BASE_REF', 'main') ?? []);
  // Only at this depth does actions/checkout fetch the branch that the pull request is for.
  expect(steps[0].with['fetch-depth']).toBe(0);
  git('.', 'update-ref', 'refs/remotes/origin/main', 'HEAD');
  expect(install).toContain(`${name}-${version}.tgz`);
  async function failing() {
    commit('.');
    const failed = [];
    for (const command of checks) {
      const { status } = await run(command);
      if (status !== 0) failed.push(`${wordsOf(command)[1]} ${status}`);
    }
    return failed;
  }
  expect(await failing()).toEqual([]);
  applyDiff('brand/brand.yaml', '-    domainContext: { region: EU }\n+    domainContext: { region: IE }\n');
  writeFileSync('copy/new.md', 'Start detoxing.');
  expect(await failing()).toEqual(['test 1', 'check 1', 'diff 1']);
});

test("the README's brand has no finding, and does what the README shows", async () => {
  const blocks = blocksOf('README.md');
  const at = blocks.findIndex(([, , path]) => path === 'oxlip.yaml');
  enterEmptyFolder();
  await follow(blocks.slice(at, at + 2));
  expect((await cli('validate', 'oxlip.yaml', '--fail-on', 'info')).status).toBe(0);
});
