import { execFile } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { generatedFiles } from '../scripts/generated.js';
import { loadGraph } from '../src/index.js';
import { cli, folder } from './support/helpers.js';
import { patternOf, wordsOf } from './support/transcripts.js';

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];
const read = (path) => readFileSync(path, 'utf8');

function blocks(language) {
  return pages.flatMap((page) =>
    [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => [page, code]),
  );
}

/** These need the files that their page has you write, and tutorial.test.ts runs them. */
const needsFiles = ([page, transcript]) => page.endsWith('tutorial.md') || transcript.includes('check oxlip.yaml');

describe('the examples', () => {
  test.each(blocks('console').filter((block) => !needsFiles(block)))(
    'commands in %s print what it shows',
    async (_, transcript) => {
      const state = folder();
      for (const [, command, shown] of transcript.matchAll(/^\$ brandgraph (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        const args = wordsOf(command).map((word) => (word === '.state' ? state : word));
        const { stdout, stderr } = await cli(...args);
        expect((stdout + stderr).replaceAll('\r', '')).toMatch(patternOf(shown));
      }
    },
  );

  test.each(blocks('js'))('a program in %s prints what its comments show', async (_, code) => {
    const { stdout } = await promisify(execFile)(process.execPath, [
      '--input-type=module',
      '--eval',
      code.replaceAll("'.state'", JSON.stringify(folder())),
    ]);
    expect(stdout).toBe([...code.matchAll(/^\/\/ (.*\n)/gm)].map(([, line]) => line).join(''));
  });

  test.each(blocks('sparql'))('a query in %s finds something in data/', async (_, query) => {
    const { rows } = await (await loadGraph('data')).sparql(query, {});
    expect(rows.length).toBeGreaterThan(0);
  });

  test.each(blocks('turtle'))('the Turtle in %s is accepted', async (_, content) => {
    const file = join(folder({ 'own.ttl': content }), 'own.ttl');
    const { stdout, stderr } = await cli('validate', 'data', content.includes('sh:') ? '--shapes' : '--vocab', file);
    expect(stderr).toBe('');
    expect(stdout).toContain(content.includes('sh:') ? '[policy-without-review]' : 'passed');
  });
});

test.each(pages)('the links in %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    const anchors = () =>
      [...read(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    return !existsSync(target) || (anchor && !anchors().includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('every bg: term in the sample graph is documented', async () => {
  const { rows } = await (
    await loadGraph('data')
  ).sparql('SELECT DISTINCT ?p { ?s ?p ?o FILTER(STRSTARTS(STR(?p), STR(bg:))) }');
  const terms = rows
    .map(({ p }) => p.replace('urn:brandgraph:', 'bg:').replace(/-.*/, '-'))
    .filter((term) => !term.includes('.'));
  expect(
    terms.filter((term) => !read('docs/graph.md').includes(term.endsWith('-') ? `\`${term}` : `\`${term}\``)),
  ).toEqual([]);
});

test('generated files are up to date, or `npm run generate` is due', async () => {
  for (const [path, text] of Object.entries(await generatedFiles())) expect(read(path), path).toBe(text);
});
