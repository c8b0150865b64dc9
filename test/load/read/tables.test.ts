import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadSources } from '../../../src/graph/sources.js';
import { loadGraph } from '../../../src/index.js';
import { cli, folder } from '../../support/helpers.js';
import { B, file, findings, problems, triples, values } from './support.js';
import { workbook } from './workbook.js';

const brandWith = (id, context = '') =>
  `${context}\nid: acme\ntype: Brand\nname: Acme\nusesVerbal: { id: "${id}", type: VerbalIdentity, toneOfVoice: calm }\n`;
const BRAND = file('brand.yaml', brandWith('voice'));
const csv = (content, name = 'terms.csv') => [file(name, content), BRAND];
const inTable = async (inputs) => (await findings(inputs)).filter((finding) => !finding.file.endsWith('.yaml'));
const placed = async (inputs) => (await inTable(inputs)).map(({ code, line }) => `${code} ${line}`);

async function terms(inputs) {
  const { derivation } = await loadSources(inputs, {});
  const voice = [...derivation.nodes.values()].find(({ stated }) => stated.has(`${B}toneOfVoice`));
  return voice.stated.get(`${B}prohibitedTerms`).map(({ value, details }) => (details ? { value, ...details } : value));
}

describe('a table', () => {
  const CLEAN = 'id,prohibitedTerms,use\nvoice,cheap,good value\nvoice,café,\n';
  const TABBED = CLEAN.replaceAll(',', '\t');
  test.each([
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['a sep line', `sep=;\r\n${CLEAN.replaceAll(',', ';')}`],
    ['a title and empty rows', `Prohibited terms,,\n,,\n\n${CLEAN.replace('value\n', 'value\n,,\n')}`],
    ['loose names', CLEAN.replace('id,prohibitedTerms,use', ' ID , Prohibited Terms,USE')],
    ['`term` beside `use`', CLEAN.replace('prohibitedTerms', 'Term')],
    ['a blank id', CLEAN.replace('voice,café', ',café')],
    ['a second header', CLEAN.replace('voice,café,', 'Prohibited terms,id\ncafé,voice')],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['Unicode text', Buffer.from(`\ufeff${TABBED}`, 'utf16le'), 'terms.txt'],
    ['no telling name', TABBED, 'terms'],
    ['a workbook', workbook(CLEAN.split('\n').map((line) => line.split(','))), 'terms.xlsx'],
  ])('with %s gives the same graph', async (_, content, name = undefined) => {
    expect(await triples(csv(content, name))).toBe(await triples(csv(CLEAN)));
    expect(await terms(csv(content, name))).toEqual([{ value: 'cheap', use: ['good value'] }, 'café']);
  });

  test('gives the details of a row to its terms', async () => {
    const text = 'id,Prohibited terms,use,except,note,Match case,forms\nvoice,free,a; b,gluten free,"Law, 3",x,WAHR';
    expect(await terms(csv(text))).toEqual([
      { value: 'free', use: ['a', 'b'], except: ['gluten free'], note: 'Law, 3', matchCase: true, forms: true },
    ]);
    expect(await placed(csv(text))).toEqual([]);
  });

  test('splits a cell however many rows the node has', async () => {
    const text = 'id,prohibitedTerms\nvoice,a;b\nvoice,"c; d\ne"\nvoice,"""tl;dr"""\nvoice,f -> g\nvoice,"h, i"';
    expect(await terms(csv(text))).toEqual([...'abcde', 'tl;dr', { value: 'f', use: ['g'] }, 'h, i']);
    expect(await placed(csv(text))).toEqual(['split-list 2', 'comma-list 7']);
  });

  test.each([
    ['a first row with no id', ',cheap\nvoice,free', ['dropped-value 2']],
    ['a blank id', 'voice,free\n,cheap', ['blank-id 3']],
    ['a cell with no column', 'voice,"a\nb"\nvoice,free,cheap', ['dropped-value 4']],
    ['a failed formula', 'voice,#NAME?', ['dropped-value 2']],
    ['an open quote', 'voice,a\nvoice,"b\nvoice,c', ['syntax 3']],
    ['a quote that a later row closes', 'voice,"b\nvoice,c"', ['dropped-value 2']],
    ['no rows', '', ['empty-file 1']],
  ])('reports %s', async (_, rows, expected) =>
    expect(await placed(csv(`id,prohibitedTerms\n${rows}`))).toEqual(expected),
  );

  test('with a misspelt id fails', async () => {
    expect(await inTable(csv('id,prohibitedTerms\nvoise,cheap'))).toContainEqual(
      expect.objectContaining({ severity: 'violation', line: 2 }),
    );
  });

  test('with an id in another case fails, though the row has a type', async () => {
    expect(await placed(csv('id,type,prohibitedTerms\nVoice,VerbalIdentity,cheap'))).toContain('ambiguous-id 2');
  });

  test.each(['1,200', '1.200', '1\u00a0200', '1200.00', '1.2E+03', '１２００'])(
    'reads the priority %s',
    async (number) => expect(await values(csv(`id;type;priority\np;Policy;${number}`), 'priority')).toEqual(['1200']),
  );

  test('keeps an unknown column, and reports it once', async () => {
    const inputs = csv('id,type,Owner\na,Policy,Legal\nb,Policy,Sales');
    expect(await values(inputs, 'Owner')).toEqual(['Legal', 'Sales']);
    expect((await placed(inputs)).filter((one) => one.startsWith('unknown'))).toEqual(['unknown-term 1']);
  });

  test('is not written over by convert', async () => {
    const root = folder({ 'brand.yaml': BRAND.content, 'terms.csv': CLEAN });
    expect((await cli('convert', root, '--output', join(root, 'terms.csv'))).status).toBe(2);
    expect(readFileSync(join(root, 'terms.csv'), 'utf8')).toBe(CLEAN);
  });
});

describe('an id', () => {
  const CONTEXT = '"@context": { "@base": "https://acme.example/", ex: "https://acme.example/" }';
  test.each(['voice', './voice', 'ex:voice', 'https://acme.example/voice', '<https://acme.example/voice>'])(
    '%s is the node of the file beside it',
    async (id) => {
      const inputs = [file('a.csv', `id,prohibitedTerms\n${id},cheap`), file('b.yaml', brandWith('ex:voice', CONTEXT))];
      expect(await terms(inputs)).toEqual(['cheap']);
    },
  );

  test('that two files give different meanings is taken from its own folder, or else reported', async () => {
    const brands = ['a', 'b'].map((name) =>
      file(`${name}/b.yaml`, brandWith('voice', CONTEXT.replaceAll('acme', name))),
    );
    const table = (name) => file(name, 'id,prohibitedTerms\nvoice,cheap');
    expect(await triples([...brands, table('b/t.csv')])).toContain(`<https://b.example/voice> <${B}prohibitedTerms>`);
    expect(await problems([...brands, table('t.csv')])).toContain('ambiguous-id 2:1');
  });
});

describe('a GTIN', () => {
  const range = (gtin) => csv(`id;type;Applies to GTIN\nacme-range;BrandedCategory;${gtin}`);
  test.each(['4.00638E+12', '4,00638E+12', '4006380000000'])('%s was rounded', async (gtin) => {
    const violations = (await inTable(range(gtin))).filter(({ severity }) => severity === 'violation');
    expect(violations).toMatchObject([{ code: 'bad-gtin', line: 2, message: expect.stringContaining('rounded') }]);
  });

  test.each([
    ['36000291452', '036000291452'],
    ['1234565', '01234565'],
    ['36000291453', '36000291453'],
    ['4.006381333931E+12', '4006381333931'],
    ['4,006,381,333,931', '4006381333931'],
    ['="036000291452"', '036000291452'],
  ])('%s is %s', async (gtin, meant) => expect(await values(range(gtin), 'appliesToGTIN')).toEqual([meant]));
});

describe('a workbook', () => {
  const book = [BRAND, 'test/load/read/tables/written-by-xlsxwriter.xlsx'];

  test('gives the values of all its sheets', async () => {
    expect(await terms(book)).toEqual([
      { value: 'cheap', use: ['good value'] },
      { value: 'bargain', use: ['good value'] },
      { value: 'R&D <magic>', matchCase: true },
    ]);
    expect(await values(book, 'appliesToGTIN')).toEqual(['4006381333931', '036000291452']);
    expect(await values(book, 'retrievableInLLM')).toEqual(['false']);
    expect(await triples(book)).toContain('<https://schema.org/startDate> "2026-03-01"');
  });

  test('has findings by sheet and row', async () => {
    expect((await inTable(book)).filter(({ sheet }) => sheet !== 'Range')).toMatchObject([
      { code: 'skipped-rows', sheet: 'Read me', line: 1 },
      { code: 'unmatchable-term', sheet: 'Terms & more', line: 6 },
      { code: 'dropped-value', sheet: 'Terms & more', line: 8, excerpt: { text: 'voice | #N/A' } },
    ]);
  });

  test('gives a term that the spreadsheet took for a percentage as it was typed', async () => {
    const styles =
      '<numFmts><numFmt numFmtId="164" formatCode="0.0%"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="9"/><xf numFmtId="164"/></cellXfs>';
    const row = (style, value) => `<row><c t="str"><v>voice</v></c><c s="${style}"><v>${value}</v></c></row>`;
    const content = workbook([['id', 'prohibitedTerms'], row(1, 1), row(2, 0.999), row(0, 24)], styles);
    expect(await values({ name: 'terms.xlsx', content }, 'prohibitedTerms')).toEqual(['100%', '99.9%', '24']);
  });

  const declaring = (size) => {
    const bytes = workbook([
      ['id', 'prohibitedTerms'],
      ['voice', 'a'.repeat(5000)],
    ]);
    bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
    return bytes;
  };
  test.each([
    ['unpacks too far', declaring(2 ** 30), /limit of 256 MB/],
    ['unpacks further than it says', declaring(100), /no readable workbook/],
    ['is cut short', workbook([['id']]).subarray(0, 200), /no readable workbook/],
    ['has a password', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /password/],
  ])('that %s is refused', (_, bytes, message) => expect(loadGraph(csv(bytes, 'a.xlsx'))).rejects.toThrow(message));

  test('reports a formula that was saved without its result', async () => {
    const rows = [['id', 'prohibitedTerms'], '<row><c t="str"><v>voice</v></c><c><f>A1</f><v/></c></row>'];
    expect(await placed(csv(workbook(rows), 'a.xlsx'))).toEqual(['dropped-value 2']);
  });
});

describe('in a folder', () => {
  test('prose and other tables are skipped and counted', async () => {
    const others = {
      'copy.txt': 'Tone of voice\nProhibited terms, in short: none.\n"An open quote',
      'empty.csv': '',
      'issues.csv': 'id,type,priority,name\n1,bug,2,"x',
      'sales.xlsx': workbook([
        ['id', 'total'],
        ['voice', 3],
      ]),
    };
    const graph = await loadGraph(folder({ ...others, 'brand.yaml': BRAND.content }));
    expect((await graph.validate()).skipped.map((path) => path.split('/').at(-1))).toEqual(Object.keys(others));
  });

  test.each([
    ['terms.csv', '\ufeff\r\n'],
    ['voice.yaml', ''],
    ['voice.json', '\0'.repeat(512)],
  ])('an empty %s is reported, also by check', async (name, content) => {
    const root = folder({ 'brand.yaml': BRAND.content, [name]: content });
    const { findings } = await (await loadGraph(root)).validate();
    expect(findings.filter(({ file }) => file.endsWith(name))).toMatchObject([{ code: 'empty-file' }]);
    expect((await cli('check', root, '--brand', 'acme', '--text', 'Fine.')).stderr).toContain(name);
  });

  test('a part of a node whose only key is misspelt is read, and other YAML with ids is not', async () => {
    const root = folder({
      'brand.yaml': BRAND.content,
      'part.yaml': 'id: voice\nprohibitdTerms: [cheap]',
      'ci.yaml': 'steps:\n  - id: build\n    working-directory: app\n    continue-on-error: true',
    });
    const { findings, skipped } = await (await loadGraph(root)).validate();
    expect(findings.filter(({ file }) => file.endsWith('part.yaml'))).toMatchObject([{ code: 'near-miss', line: 2 }]);
    expect(skipped).toEqual([join(root, 'ci.yaml')]);
  });

  test('check reads the prose, and leaves the term list alone', async () => {
    const list = Buffer.from('\ufeffid\tProhibited terms\tuse\r\nvoice\tcheap\tfair\r\n', 'utf16le');
    const root = folder({ 'brand.yaml': BRAND.content, 'terms.txt': list, 'copy.txt': 'A cheap trick.' });
    expect((await cli('check', root, '--brand', 'acme', '--file', root, '--fix')).status).toBe(0);
    expect(readFileSync(join(root, 'copy.txt'), 'utf8')).toBe('A fair trick.');
    expect(readFileSync(join(root, 'terms.txt'))).toEqual(list);
  });

  test.each([
    ['Prohibited terms\ncheap', 'dropped-value 1'],
    ['id,Prohibted terms\nvoice,cheap', 'near-miss 1'],
    ['Banned word,Replacement\ncheap,fair', 'dropped-value 1'],
  ])('the term list %j is not passed over', async (text, expected) =>
    expect(await placed(folder({ 'brand.yaml': BRAND.content, 'terms.csv': text }))).toEqual([expected]),
  );
});

test('a term list may have the usual headings, and its terms cite their rows', async () => {
  const terms = file('terms.csv', 'id,Banned words,Replacement,Reason\nvoice,other,,\nvoice,cheap,fair,Price');
  expect((await (await loadGraph([BRAND, terms])).resolve()).vocabulary.prohibited).toContainEqual(
    expect.objectContaining({ term: 'cheap', use: ['fair'], note: 'Price', locations: ['terms.csv:3'] }),
  );
});

test('a .txt file that is named may still hold YAML', async () => {
  expect(await triples(file('brand.txt', BRAND.content))).toBe(await triples(BRAND));
});
