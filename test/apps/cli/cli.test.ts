import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CONTEXT, cli, documentOf, folder, iri, mockServer, node, to } from '../../support/helpers.js';

const FILES = {
  'acme.jsonld': documentOf(
    node('acme', 'Brand', { 'schema:name': 'Acme', hasContext: to('shop'), usesVerbal: to('voice') }),
    node('shop', 'Context', { 'schema:name': 'Web shop', domainContext: { channel: 'web' }, hasPolicy: to('safety') }),
    node('voice', 'VerbalIdentity', { 'schema:name': 'Voice', approvedTerms: ['handy'], prohibitedTerms: ['=cheap'] }),
    node('safety', 'Policy', {
      'schema:name': 'Safety first',
      enforcementLevel: 'mandatory',
      riskTag: 'harm',
      effectiveDuring: { validThrough: '2090-12-31' },
    }),
  ),
  'dangling.jsonld': documentOf(node('acme', 'Brand', { hasPolicy: to('missing') })),
  'broken.json': '{\n  "a": 1,,\n}',
  'bad.rq': 'SELECT ?s\nWHERE { ?s ?p }',
  'mine/tagged.rq': '#+ summary: Policies with a tag\nSELECT ?name { ?p bg:riskTag ?_tag ; bg:label ?name }',
  'clash/policies.rq': 'ASK {}',
  'kept.txt': 'as it was',
};

/** Runs a command whose words are split at spaces outside quotes, and in which `./` is a folder with the files above. */
function run(command, root = folder(FILES)) {
  const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
  return cli(...words.map((word) => (word.startsWith('./') ? join(root, word) : word)));
}

describe('a job that can be done exits 0', () => {
  const construct = "query 'CONSTRUCT WHERE { ?p bg:riskTag ?t }' ./acme.jsonld";
  // prettier-ignore
  test.each([
    ['report ./acme.jsonld --full', /Conformance[^]*harm +1 +0[^]*Web shop\n.*Safety first \(mandatory\)\n.*=cheap\n.*handy/],
    ['report ./acme.jsonld --format markdown', /^# [^]*\| harm \| 1 \| 0 \|[^]*Web shop[^]*Safety first/],
    ['report ./dangling.jsonld', /failed: [^]*missing/],
    ['queries', /^select-context brand .*\[region\]/m],
    ['queries --queries ./mine', /^tagged tag\n +Policies with a tag$/m],
    ['query risk-tags ./acme.jsonld', /^tag +policies +rules\n[- ]+\nharm +1 +0\n1 row\n$/],
    ['query risk-tags ./acme.jsonld --format tsv', /^\?tag\t\?policies\t\?rules\n"harm"\t1\t0\n$/],
    ['query risk-tags ./acme.jsonld --format json', /"vars":\["tag","policies","rules"\]/],
    ['query risk-tags ./acme.jsonld --format xml', /<literal>harm<\/literal>/],
    ['query effective-vocabulary ./acme.jsonld --param channel=web --format csv', /^term,status,source,use,severity\r\n'=cheap,prohibited,/],
    ['query tagged ./acme.jsonld --queries ./mine --param tag=harm', /Safety first/],
    ['query ./mine/tagged.rq ./acme.jsonld --param tag=a=b', /0 rows/],
    ["query 'ASK { ?p bg:riskTag ?_tag }' ./acme.jsonld --param tag=harm", /^true\n$/],
    [`${construct} --format ntriples`, /^<https:\/\/test.example\/safety> <urn:brandgraph:riskTag> "harm" ?\.\n$/],
    [`${construct} --format turtle`, /bg:riskTag "harm"/],
    [`${construct} --format jsonld`, /"@id": "https:\/\/test.example\/safety"/],
  ])('%s', async (command, output) => {
    expect(await run(command)).toEqual({ status: 0, stdout: expect.stringMatching(output), stderr: '' });
  });

  test.each([
    ['2090-12-31', [{ id: iri('safety'), enforcedAs: 'mandatory' }]],
    ['2091-01-01', []],
  ])('the JSON report at %s has the policies then in force', async (at, policies) => {
    expect(JSON.parse((await run(`report ./acme.jsonld --format json --at ${at}`)).stdout)).toMatchObject({
      riskTags: [{ tag: 'harm', policies: 1, rules: 0 }],
      brands: [
        { name: 'Acme', contexts: [{ name: 'Web shop', policies, prohibited: ['=cheap'], approved: ['handy'] }] },
      ],
    });
  });

  test('the JSON catalogue has every saved query with a summary', async () => {
    const listed = JSON.parse((await run('queries --format json')).stdout);
    expect(
      listed
        .filter(({ summary }) => summary)
        .map(({ name }) => `${name}.rq`)
        .sort(),
    ).toEqual(readdirSync('queries').sort());
  });
});

describe('--output', () => {
  test.each([
    ['takes the result in place of standard output', 'risk-tags', 0, 'tag,policies,rules\r\nharm,1,0\r\n'],
    ['is left alone when the job fails', './bad.rq', 2, 'as it was'],
  ])('%s', async (_, query, status, content) => {
    const root = folder(FILES);
    expect(await run(`query ${query} ./acme.jsonld --format csv --output ./kept.txt`, root)).toMatchObject({
      status,
      stdout: '',
    });
    expect(readFileSync(join(root, 'kept.txt'), 'utf8')).toBe(content);
  });
});

function expectRefusal(result, message) {
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(/^brandgraph: (?!internal).*\n$/) });
  expect(result.stderr).toMatch(message);
}

describe('bad input gets one line and exit 2', () => {
  test.each([
    ['report ./broken.json', /broken\.json:2:10: /],
    ['query policies ./broken.json', /broken\.json:2:10: /],
    ['report ./absent.json', /absent\.json`: no such file/],
    ['report', /at least one file/],
    ['report ./acme.jsonld --at tomorrow', /`tomorrow` is not a date/],
    ['report ./acme.jsonld --format pdf', /pdf.*markdown/],
    ['query ./bad.rq ./acme.jsonld', /bad\.rq:2:15: .*`}`/],
    ['query ./absent.rq ./acme.jsonld', /absent\.rq`: no such file/],
    ["query 'SELEC * {}' ./acme.jsonld", /:1:1: .*`SELEC`/],
    ["query 'DELETE WHERE { ?s ?p ?o }' ./acme.jsonld", /read-only/],
    ['query polices ./acme.jsonld', /did you mean `policies`/],
    ['query policies ./acme.jsonld --param brand=acne', /`acne`.*`acme`/],
    ['query select-context ./acme.jsonld --param chanel=web', /did you mean `channel`/],
    ['query policies ./acme.jsonld --param brand', /KEY=VALUE/],
    ['query select-context ./acme.jsonld --param region=GB --param region=US', /region/],
    ['query policies ./acme.jsonld --format turtle', /CONSTRUCT/],
    ['query policies ./acme.jsonld --output ./absent/out.txt', /cannot write/],
    ['queries --queries ./clash', /policies\.rq.*rename/],
    ['reprot', /report/],
  ])('%s', async (command, message) => {
    expectRefusal(await run(command), message);
  });

  test('an unknown function is named without the inner workings of the engine', async () => {
    const result = await run("query 'SELECT * { ?s ?p ?o FILTER(<urn:shout>(?o)) }' ./acme.jsonld");
    expectRefusal(result, /urn:shout/);
    expect(result.stderr).not.toMatch(/actor/i);
  });
});

describe('the network', () => {
  const endpoint = () =>
    mockServer((_, response) => {
      response.setHeader('content-type', 'application/sparql-results+json');
      response.end(
        JSON.stringify({
          head: { vars: ['o'] },
          results: { bindings: [{ o: { type: 'literal', value: 'far away' } }] },
        }),
      );
    });

  test.each([
    ['SERVICE', (url) => `'SELECT * { SERVICE <${url}> { ?s ?p ?o } }'`],
    ['SERVICE SILENT inside EXISTS', (url) => `'ASK { FILTER EXISTS { SERVICE SILENT <${url}> { ?s ?p ?o } } }'`],
    ['SERVICE with a parameter', (url) => `'ASK { SERVICE ?_to_iri { ?s ?p ?o } }' --param to=${url}`],
    ['SERVICE with a variable', (url) => `'ASK { BIND(<${url}> AS ?to) SERVICE ?to { ?s ?p ?o } }'`],
    ['LOAD', (url) => `'LOAD <${url}>'`],
  ])('%s is refused and fetches nothing', async (_, query) => {
    const { url, requests } = await endpoint();
    expectRefusal(await run(`query ${query(`${url}/sparql`)} ./acme.jsonld`), /host|read-only/);
    expect(requests).toEqual([]);
  });

  test('neither FROM nor a remote context is fetched', async () => {
    const { url, requests } = await endpoint();
    const root = folder({
      ...FILES,
      'remote.jsonld': { ...FILES['acme.jsonld'], '@context': [`${url}/context`, CONTEXT] },
    });
    await run(`query 'SELECT * FROM <${url}/graph> { ?s ?p ?o }' ./acme.jsonld`, root);
    await run('query risk-tags ./remote.jsonld', root);
    expect(requests).toEqual([]);
  });

  test('an endpoint that fails is named in one line', async () => {
    const { host, url } = await mockServer((_, response) => response.writeHead(500).end('at Server.oops\n'));
    const result = await run(
      `query 'SELECT ?o { SERVICE <${url}/sparql> { ?s ?p ?o } }' ./acme.jsonld --allow-host ${host}`,
    );
    expectRefusal(result, new RegExp(`${host}.*500`));
  });

  test('--allow-host lets SERVICE reach that port and no other', async () => {
    const [allowed, other] = [await endpoint(), await endpoint()];
    const ask = ({ url }) =>
      run(`query 'SELECT ?o { SERVICE <${url}/sparql> { ?s ?p ?o } }' ./acme.jsonld --allow-host ${allowed.host}`);
    expect(await ask(allowed)).toMatchObject({ status: 0, stdout: expect.stringContaining('far away') });
    expectRefusal(await ask(other), `--allow-host ${other.host}`);
    expect(other.requests).toEqual([]);
  });
});
