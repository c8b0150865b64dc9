import { join } from 'node:path';
import { DomUtils, parseDocument } from 'htmlparser2';
import { describe, expect, test } from 'vitest';
import { portfolio } from '../../../bench/portfolio.js';
import { heatMap } from '../../../src/govern/report/html/heat-map.js';
import { html } from '../../../src/govern/report/html/markup.js';
import { timeline } from '../../../src/govern/report/html/timeline.js';
import { cli, documentOf, folder, node } from '../../support/helpers.js';
import { HOSTILE_FILES, hostile } from '../../support/hostile.js';

const elements = (markup, fits = () => true) => DomUtils.findAll(fits, parseDocument(String(markup)).children);
const textOf = (element) => DomUtils.textContent(element).replace(/\s+/g, ' ').trim();
const panelText = (markup, id) => textOf(elements(markup, ({ attribs }) => attribs.id === id));
const report = (...args) => cli('report', ...args, '--format', 'html');

describe('the html tag', () => {
  test('escapes text, and keeps what it made itself', () => {
    expect(String(html`<i title="${`"'`}">${['<&>', html`<br />`, 0]}</i>`)).toBe(
      '<i title="&#34;&#39;">&#60;&#38;&#62;<br />0</i>',
    );
  });

  test('gives nothing for a missing value', () => {
    expect(String(html`${false}${null}${undefined}`)).toBe('');
  });

  test('escapes an object that only looks like its own', () => {
    expect(String(html`${{ markup: '<b>', toString: () => '<b>' }}`)).toBe('&#60;b&#62;');
  });
});

describe('report --format html', () => {
  test('gives the overview and the findings of the sample', async () => {
    const { status, stdout, stderr } = await report('data', '--at', '2027-01-15');
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^<!doctype html>/);
    expect(panelText(stdout, 'conformance')).toContain('Passed');
    expect(panelText(stdout, 'portfolio')).toMatch(/Brands ?5/);
    expect(panelText(stdout, 'levels')).toContain('Mandatory 13');
    expect(panelText(stdout, 'gaps')).toContain('Fernhollow Labs, everywhere');
    expect(panelText(stdout, 'timeline')).toContain('Ends 30 Jun 2027');
    expect(panelText(stdout, 'findings')).toMatch(/warning data\/quillberry.jsonld:\d+:\d+ term-conflict.*info data/);
  });

  test('is as of --at, and the same for the same moment', async () => {
    const { stdout } = await report('data', '--at', '2028-01-01');
    expect(panelText(stdout, 'timeline')).not.toContain('30 Jun 2027');
    expect((await report('data', '--at', '2028-01-01')).stdout).toBe(stdout);
  });

  test('keeps markup as text, and has nothing to run, load or press', async () => {
    const root = folder(HOSTILE_FILES);
    const { stdout } = await report(join(root, 'graph'), '--queries', join(root, 'queries'));
    const isActive = ({ name, attribs }) =>
      ['script', 'link', 'img', 'button', 'a'].includes(name) ||
      Object.keys(attribs).some((key) => /^(?:on|src|href|data-injected)/.test(key));
    expect(elements(stdout, isActive)).toEqual([]);
    expect(textOf(elements(stdout, ({ name }) => name === 'style'))).not.toMatch(/url\(|@import/);
    const text = textOf(elements(stdout, ({ name }) => name === 'main'));
    for (const what of ['brand', 'context', 'policy', 'tag', 'campaign', 'file', 'query', 'title', 'summary'])
      expect(text).toContain(hostile(what));
    expect(text).not.toContain('native code');
  });

  test.each([
    ['#+ panel: table\nASK { ?s ?p ?o }', 'true'],
    ['#+ panel: table\nCONSTRUCT { <urn:a> <urn:b> "c" } {}', /subject ?predicate ?object/],
    ['#+ panel: table\nSELECT ?s { ?s <urn:none> ?o }', 'gives no rows'],
    [
      '#+ panel: table\n#+ defaults:\n#+   - tag: privacy\nSELECT ?name { ?p bg:riskTag ?_tag ; bg:label ?name }',
      'Customer data',
    ],
    ['#+ panel: bar\nSELECT ?a ?b ?c { VALUES (?a ?b ?c) { ("up" "x" 1.5) ("down" "y" -3) } }', 'up 1.5 down -3'],
    ['#+ panel: bar\nSELECT ?a { VALUES ?a { "x" } }', 'needs a column of labels'],
    ['#+ panel: pie\nASK {}', 'must be table or bar'],
  ])('makes a panel of %j', async (query, expected) => {
    const { stdout } = await report('data', '--queries', folder({ 'own.rq': query }));
    expect(panelText(stdout, 'own-0')).toMatch(expected);
  });

  test('says that a panel failed, and keeps the others', async () => {
    const queries = folder({ 'own.rq': '#+ panel: table\nSELECT ?p { ?p bg:riskTag ?_tag }' });
    const { status, stdout, stderr } = await report('data', '--queries', queries);
    expect([status, stderr]).toEqual([0, 'brandgraph: the panel `own` failed: own needs the parameter `tag`\n']);
    expect(panelText(stdout, 'own-0')).toContain('needs the parameter tag');
    expect(panelText(stdout, 'risks')).toContain('Quillberry');
  });

  test('leaves no row out', async () => {
    const { stdout } = await report(folder({ 'brands.jsonld': portfolio(15) }));
    expect(elements(stdout, ({ attribs }) => attribs.scope === 'row')).toHaveLength(15);
  });

  test('says so where there is nothing to show', async () => {
    const { stdout } = await report(folder({ 'brand.jsonld': documentOf(node('acme', 'Brand')) }));
    expect(panelText(stdout, 'levels')).toContain('There is no policy.');
    expect(panelText(stdout, 'timeline')).toContain('There is no campaign');
    expect(stdout).not.toMatch(/NaN|undefined/);
  });
});

describe('the charts', () => {
  test('an end in 2099 runs off the timeline, and does not squash the rest', () => {
    const expiring = ['2031-07-02', '2099-12-31'].map((end) => ({ name: end, class: 'urn:Policy', end }));
    const chart = timeline([], expiring, String, Date.parse('2031-01-01'), { limit: Infinity });
    const [near, far] = elements(chart, ({ attribs }) => attribs.class?.includes('expiry'));
    expect(near.attribs.style).toBe('--from:33.30%;--to:49.91%');
    expect(far.attribs.class).toBe('expiry later');
    expect(String(chart)).toContain('Ends 31 Dec 2099');
  });

  test('the heat map continues in a further table, and says what it leaves out', () => {
    const risks = Array.from({ length: 30 }, (_, index) => ({ brand: 'urn:acme', tag: `tag-${index}`, policies: 1 }));
    expect(elements(heatMap(risks, [], { limit: Infinity }), ({ name }) => name === 'table')).toHaveLength(3);
    expect(textOf(elements(heatMap(risks, [], { limit: 12 })))).toContain('Showing 12 of 30 risk tags.');
  });
});
