import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkText, loadGraph } from '../dist/index.js';
import { compare, heading, median, note, row, scaled, scratch, time } from './measure.js';
import { word } from './portfolio.js';

heading('Checking text');

// The text is made of the terms' own syllables, so that many of its words start as some term does.
const wordAt = (index) => word(4096 + ((index * 40_503) % 61_440));
const termAt = (index) => (index % 2 ? `${wordAt(index)} ${word(index % 256)}` : wordAt(index));
const text = Array.from({ length: 300 }, (_, index) =>
  index % 100 === 50 ? termAt(index % 7) : wordAt(10_000 + index) + (index % 12 ? '' : '.'),
).join(' ');
// Each is another string, since V8 remembers what a RegExp found in one.
const texts = Array.from({ length: 3600 }, (_, index) => JSON.parse(JSON.stringify(`${index} ${text}`)));
const TEXTS = 200;
const works = [];
for (const size of [100, 10_000]) {
  const terms = Array.from({ length: size }, (_, index) => termAt(index));
  const config = await (
    await loadGraph({ '@id': 'urn:brand', '@type': 'brando:Brand', 'brando:prohibitedTerms': terms })
  ).resolve();
  const pattern = new RegExp(`\\b(?:${terms.join('|')})\\b`, 'gi');
  assert.deepEqual(
    checkText(config, text).matches.map((match) => match.text),
    text.match(pattern),
  );
  for (const work of [(one) => checkText(config, one), (one) => one.match(pattern)])
    works.push((round) => texts.slice(round * TEXTS, (round + 1) * TEXTS).map(work));
}
const [few, fewByRegExp, many, manyByRegExp] = (await compare(works, { rounds: 15, warmUp: 3 })).map(
  (ms) => ms / TEXTS,
);
row(
  `Check of ${text.length.toLocaleString('en')} characters, 100 terms`,
  time(few),
  `One RegExp: ${time(fewByRegExp)}`,
  few / fewByRegExp,
  { atMost: 29 },
);
row('The same, 10,000 terms', time(many), `One RegExp: ${time(manyByRegExp)}`, many / manyByRegExp);
row('10,000 terms against 100', time(many), time(few), many / few, { atMost: 2 });

// An apostrophe can end a quoted value, so such a replacement has to be proved by the parser.
const fixing = scratch();
const fixRules = { '@id': 'urn:brand', '@type': 'brando:Brand', 'brando:prohibitedTerms': ["do not -> don't"] };
writeFileSync(join(fixing, 'fix.jsonld'), JSON.stringify(fixRules));
const checkOf = (matches, flags) => () => {
  writeFileSync(join(fixing, 'fix.md'), `We do not sell **${word(1)}** to ${word(2)}.\n\n`.repeat(matches));
  const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
  const args = [main, 'check', 'fix.jsonld', '--file', 'fix.md', '--format', 'json', ...flags];
  const result = JSON.parse(spawnSync(process.execPath, args, { cwd: fixing, maxBuffer: 2 ** 28 }).stdout);
  assert.equal(flags.length > 0 ? result.fixed : result.matches.length, matches);
};
const [fewFixes, manyFixes, noFixes] = await compare(
  [checkOf(1000, ['--fix']), checkOf(10_000, ['--fix']), checkOf(10_000, [])],
  { rounds: 3, warmUp: 0 },
);
row('`--fix` of 10,000 matches', time(manyFixes), `Of 1,000: ${time(fewFixes)}`, manyFixes / fewFixes, { atMost: 10 });
row('The same', time(manyFixes), `Without \`--fix\`: ${time(noFixes)}`, manyFixes / noFixes);

const [PAGES, TERMS] = [scaled(200), 150];
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// textlint has some 200 packages, which only this part needs.
if (!existsSync(here('textlint/node_modules')))
  spawnSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: here('textlint'), stdio: ['ignore', 2, 2] });

const terms = Array.from({ length: TERMS }, (_, index) => ({ term: termAt(index), use: word(index) }));
let next = 0;
const words = (count) => Array.from({ length: count }, () => wordAt(10_000 + (next++ % 10_000))).join(' ');
const section = (term) => [
  `## ${words(4)}`,
  `${words(25)} **${words(2)}** ${words(12)}\n[${words(3)}](https://example.org/${word(1)}) ${term} ${words(20)}.`,
  `- ${words(9)}\n- \`${term}\` ${words(7)}`,
  `\`\`\`\n${term} ${words(10)}\n\`\`\``,
  `| ${words(1)} | ${words(1)} |\n| --- | --- |\n| ${words(3)} | ${words(4)} |`,
];
const root = scratch();
mkdirSync(join(root, 'pages'));
for (let page = 0; page < PAGES; page += 1) {
  const sections = Array.from({ length: 6 }, (_, index) =>
    section(index % 3 ? words(1) : termAt((page + index) % TERMS)),
  );
  writeFileSync(join(root, 'pages', `${page}.md`), `---\ntitle: ${words(4)}\n---\n\n${sections.flat().join('\n\n')}\n`);
}
const save = (name, content) => writeFileSync(join(root, name), JSON.stringify(content));
save('brand.jsonld', { '@id': 'urn:brand', '@type': 'brando:Brand', 'brando:prohibitedTerms': terms });
save('prh.yml', { version: 1, rules: terms.map(({ term, use }) => ({ expected: use, pattern: `/\\b${term}\\b/i` })) });
save('.textlintrc.json', { rules: { prh: { rulePaths: ['prh.yml'] } } });

const run = (script, ...args) =>
  JSON.parse(
    spawnSync(process.execPath, [here(script), ...args, '--format', 'json'], { cwd: root, maxBuffer: 2 ** 28 }).stdout,
  );
const byUs = () => run('../dist/cli/main.js', 'check', 'brand.jsonld', '--file', 'pages').matches.length;
const byTextlint = () =>
  run(
    'textlint/node_modules/textlint/bin/textlint.js',
    '--rules-base-directory',
    here('textlint/node_modules'),
    'pages',
  ).flatMap(({ messages }) => messages).length;
assert.deepEqual([byUs(), byTextlint()], [2 * PAGES, 2 * PAGES]);
const [ours, theirs] = await compare([byUs, byTextlint], { rounds: 3, warmUp: 0 });
row(
  `\`check\` of ${PAGES} Markdown pages, ${TERMS} terms`,
  time(ours),
  `textlint with prh: ${time(theirs)}`,
  ours / theirs,
  {
    atMost: 0.2,
  },
);

if (!existsSync(here('vale/bin/vale')))
  spawnSync('micromamba', ['create', '-y', '-p', here('vale'), '-c', 'conda-forge', 'vale'], {
    stdio: ['ignore', 2, 2],
  });

// Each shape of pattern comes with a text that it finds, and each page gets two of those.
const SHAPES = [
  (one) => [`${one} \\d+ ?% off`, `${one} 50% off`],
  (one) => [`\\b${one}(?:ed|ing)\\b`, `${one}ing`],
  (one) => [`\\b(?:very|most) \\w+ ${one}\\b`, `very good ${one}`],
  (one) => [`\\d{1,3}[- ]${one}`, `30-${one}`],
];
const patterns = Array.from({ length: 40 }, (_, index) => SHAPES[index % SHAPES.length](wordAt(5000 + index)));
for (let page = 0; page < PAGES; page += 1)
  appendFileSync(
    join(root, 'pages', `${page}.md`),
    `\n${words(20)} ${patterns[page % 40][1]} ${words(20)} ${patterns[(page + 7) % 40][1]} ${words(5)}.\n`,
  );
save('brand.jsonld', {
  '@id': 'urn:brand',
  '@type': 'brando:Brand',
  'brando:prohibitedTerms': [...terms, ...patterns.map(([pattern]) => ({ pattern }))],
});
// Vale is fastest with all terms in one rule without their replacements, and all patterns in another.
mkdirSync(join(root, 'styles', 'Brand'), { recursive: true });
const rule = { message: '%s', level: 'error', ignorecase: true };
save('styles/Brand/Terms.yml', { ...rule, extends: 'existence', tokens: terms.map(({ term }) => term) });
save('styles/Brand/Patterns.yml', {
  ...rule,
  extends: 'existence',
  nonword: true,
  tokens: patterns.map(([one]) => one),
});
writeFileSync(join(root, '.vale.ini'), 'StylesPath = styles\n[*.md]\nBasedOnStyles = Brand\n');

/** The output of a command, and the CPU time of all its threads, as the shell counts it. */
function withCpuTime(...command) {
  const { stdout, stderr } = spawnSync('bash', ['-c', 'TIMEFORMAT="%3U %3S"; time "$@"', 'bash', ...command], {
    cwd: root,
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
    maxBuffer: 2 ** 28,
  });
  const [user, system] = stderr.trim().split(/\s/).slice(-2).map(Number);
  return { found: JSON.parse(stdout), ms: 1000 * (user + system) };
}
const rounds = Array.from({ length: 3 }, () => {
  const check = ['check', 'brand.jsonld', '--file', 'pages', '--format', 'json'];
  const own = withCpuTime(process.execPath, here('../dist/cli/main.js'), ...check);
  const vale = withCpuTime(here('vale/bin/vale'), '--no-global', '--output=JSON', 'pages');
  assert.deepEqual([own.found.matches.length, Object.values(vale.found).flat().length], [4 * PAGES, 4 * PAGES]);
  return [own.ms, vale.ms];
});
const [ourCpu, valeCpu] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
row('The same with 40 patterns, in CPU time', time(ourCpu), `Vale: ${time(valeCpu)}`, ourCpu / valeCpu, { atMost: 1 });
note('Precomputed: our matcher and the RegExp are compiled before they are timed. The commands start from nothing.');
