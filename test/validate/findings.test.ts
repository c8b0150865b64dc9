import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CODES } from '../../src/common/codes.js';
import { loadGraph } from '../../src/index.js';
import { REFERENCE, documentOf, graphOf, referenceTest, short } from '../support/helpers.js';
import { PLANTED, SOUND, brand } from './graphs.js';

const validate = async (input) => (await loadGraph(input)).validate();

describe('a planted fault', () => {
  test.each(PLANTED)(
    'gives %s with the severity %s, at its place (%#)',
    async (code, severity, nodes, at, message, help) => {
      const content = JSON.stringify(documentOf(nodes), null, 2);
      const before = content.slice(0, content.indexOf(at)).split('\n');
      const { findings, passed, conforms } = await validate({ name: 'brand.jsonld', content });
      // A node without a type is outside every domain too.
      expect(findings.filter((finding) => code !== 'missing-type' || finding.code !== 'outside-domain')).toMatchObject([
        {
          code,
          severity,
          file: 'brand.jsonld',
          line: before.length,
          column: before.at(-1).length + 1,
          message: expect.stringContaining(message),
          help: expect.stringContaining(help),
        },
      ]);
      // An application that never validates hears of the same violations.
      const { warnings } = await (await loadGraph({ name: 'brand.jsonld', content })).resolve({ brand: 'wrenfold' });
      if (severity !== 'violation') expect(warnings.join()).not.toContain('has a violation');
      else if (nodes.length === 1 || JSON.stringify(nodes[0]).includes(nodes[1]['@id']))
        expect(warnings.join()).toContain(`brand.jsonld:${before.length}:`);
      expect([CODES[code][0], passed, conforms]).toEqual([severity, severity !== 'violation', false]);
    },
  );

  test('exists for each code that shapes report', () => {
    const codes = Object.keys(CODES);
    const ofShapes = codes.slice(codes.indexOf('wrong-value')).filter((code) => code !== 'custom-shape');
    expect(new Set(PLANTED.map(([code]) => code))).toEqual(new Set(ofShapes));
  });

  test('is reported each time that it occurs', async () => {
    const { counts } = await (await graphOf(brand({ coreValues: [...Array(200).keys()] }))).validate();
    expect(counts.violation).toBe(200);
  });

  test('in an object without an id does not name an id that we made up', async () => {
    const { findings } = await (await graphOf(brand({ hasPolicy: { 'brando:guardRails': 'Be kind.' } }))).validate();
    expect(findings.filter(({ severity }) => severity === 'violation').map(({ message }) => message)).toEqual([
      '`hasPolicy` must link to a brando:Policy, but the object here has no type',
      'this object has no `@type`',
    ]);
  });
});

test('a sound graph conforms, with all that the documentation of Brando allows', async () => {
  const report = await (await graphOf(SOUND)).validate({ failOn: 'info' });
  expect(report.findings).toEqual([]);
  expect(report).toMatchObject({ passed: true, conforms: true, checked: SOUND.length });
});

describe('published graphs', () => {
  const corpus = (path) => join(REFERENCE, 'corpus', path);
  const helpFor = ({ findings }, term) => findings.find(({ message }) => message.includes(`${term}\``))?.help;

  referenceTest('every example passes but the one with dangling links', async () => {
    const failed = [];
    for (const name of readdirSync(corpus('examples')))
      if (!(await validate(corpus(`examples/${name}`))).passed) failed.push(name);
    expect(failed).toEqual(['dangling-links.jsonld']);
  });

  referenceTest('the example with dangling links names its three missing nodes', async () => {
    const { findings } = await validate(corpus('examples/dangling-links.jsonld'));
    expect(findings.map(({ code, message }) => [code, short(message.split('`')[3])])).toEqual(
      ['savings-accounts', 'global-brand-safety', 'support'].map((name) => ['dangling-link', name]),
    );
  });

  referenceTest('the invented terms of a single file lead to the real ones', async () => {
    const report = await validate(corpus('field/resale.json'));
    expect(report.counts).toEqual({ violation: 0, warning: 11, info: 4 });
    expect(helpFor(report, ':mission')).toBe('did you mean `missionStatement`?');
    expect(helpFor(report, ':values')).toBe('did you mean `coreValues`?');
    expect(report.findings.map(({ message }) => message)).toContain(
      '`mustNotDo` in `brando:tokenStyle` was read as `brando:mustNotDos`',
    );
  });

  referenceTest('each finding in a folder of files has a place and advice', async () => {
    const report = await validate(corpus('field/airline-files'));
    expect(report.findings.filter(({ help, line }) => !help || line < 2)).toEqual([]);
    expect(new Set(report.findings.map(({ file }) => basename(file))).size).toBe(23);
    expect(helpFor(report, '/empathy_accountability')).toContain('/empathy-accountability`?');
    expect(report.findings.map(({ message }) => message)).toContain(
      '`brando:usesVerbalIdentity` was read as `brando:usesVerbal`',
    );
    expect(helpFor(report, ':scenarioType')).toContain('--vocab');
  });
});
