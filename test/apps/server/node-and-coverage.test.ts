import { describe, expect, test } from 'vitest';
import { loadGraph } from '../../../src/index.js';
import { cli, documentOf, folder, node, short, to } from '../../support/helpers.js';
import { sparqlServer } from '../../support/sparql-server.js';
import { expectProblem, ownServer, send, sharedServer } from './support.js';

const server = sharedServer(['data', '--store', 'oxigraph']);
const links = (neighbours) => neighbours.map(({ id, by }) => `${short(id)} ${by}`);

describe('/node', () => {
  test('gives the values, the place and the links in both directions', async () => {
    const { json } = await send(server, '/node?id=quillberry-chat-us');
    expect(json).toMatchObject({
      name: 'Quillberry chat, United States',
      kind: 'Context',
      file: 'data/quillberry.jsonld',
      line: expect.any(Number),
      values: { 'brando:audiencePersona': ['Label reader', 'Frequent flyer'] },
      findings: [],
      warnings: [],
    });
    expect(json.linkedFrom.map(({ name, by }) => `${name}: ${by}`)).toEqual([
      'Dosage complaint spike: limitedTo',
      'Claims review backlog: limitedTo',
      'Quillberry: brando:hasContext',
    ]);
    expect(json.linksTo.map(({ by }) => String(by)).sort()).toEqual(['brando:inheritsPolicies', 'brando:usesVerbal']);
    expect(json.neighbourhood.nodes.map(({ id }) => short(id))).toContain('us-supplement-claims');
    expect((await send(server, `/node?id=${encodeURIComponent(json.id)}`)).json).toEqual(json);
  });

  test("has the node's own findings", async () => {
    const { json } = await send(server, '/node?id=jubilee-look');
    expect([json.findings.map(({ code }) => code), json.linkedFrom]).toEqual([['unused-node'], []]);
  });

  test('counts what the picture leaves out, and follows a cycle and a node with no IRI', async () => {
    const names = Array.from({ length: 20 }, (_, index) => `p${index}`);
    const inline = { '@type': 'brando:Context', 'schema:name': 'Inline' };
    const document = documentOf(
      node('acme', 'Brand', { hasPolicy: to(...names), inheritsPolicies: to('acme'), hasContext: inline }),
      names.map((name) => node(name, 'Policy')),
    );
    const own = await ownServer([folder({ 'a.jsonld': document }), '--store', 'oxigraph']);
    const { linksTo, neighbourhood } = (await send(own, '/node?id=acme')).json;
    expect(linksTo).toHaveLength(22);
    expect(neighbourhood.nodes.filter(({ kind }) => kind === 'Policy')).toHaveLength(7);
    expect(neighbourhood.leftOut).toMatchObject([{ kind: 'Policy', direction: 'out', count: 13 }]);
    const { id } = linksTo.find(({ name }) => name === 'Inline');
    const { json } = await send(own, `/node?id=${encodeURIComponent(id)}`);
    expect(links(json.linkedFrom)).toEqual(['acme brando:hasContext']);
  });
});

describe('/coverage', () => {
  test("gives the library's cells", async () => {
    const wanted = await (await loadGraph(['data'])).coverage({ brand: 'tarnwick', at: '2027-01-01' });
    const { json, headers } = await send(server, '/coverage?brand=tarnwick&at=2027-01-01&riskTag=');
    expect(json).toEqual({ ...wanted, revision: headers['brandgraph-revision'] });
    expect(json.cells).not.toEqual([]);
  });

  test('gives CSV, in which a tag that the brand lacks is all holes', async () => {
    const { text, headers } = await send(server, '/coverage?brand=quillberry&riskTag=minors&format=csv');
    const [head, ...rows] = text.trim().split('\r\n');
    expect([headers['content-type'], head]).toEqual([
      'text/csv; charset=utf-8',
      'brand,riskTag,region,channel,level,atBest,policies,request',
    ]);
    expect(new Set(rows.map((row) => row.split(',')[4]))).toEqual(new Set(['none']));
  });
});

test.each([
  ['/node', 400, 'bad-argument', 'id'],
  ['/node?id=nobody', 404, 'unknown-name', '`nobody`'],
  ['/node?id=%3E%20%22%7D', 404, 'unknown-name', '`> "}`'],
  ['/coverage?brand=nobody', 404, 'unknown-name', '`nobody`'],
  ['/coverage?riskTag=privcy', 404, 'unknown-name', 'privacy'],
  ['/coverage?at=soon', 400, 'bad-argument', '`soon`'],
  ['/coverage?format=xml', 400, 'bad-argument', 'format'],
])('GET %s is a %i', async (path, status, code, detail) =>
  expectProblem(await send(server, path), status, code, detail),
);

test('a remote store and n3 give the same answers', async () => {
  const { store } = await sparqlServer();
  expect((await cli('push', 'data', '--store', store)).status).toBe(0);
  for (const other of await Promise.all([ownServer(['--store', store]), ownServer(['data', '--store', 'n3'])]))
    for (const path of ['/node?id=quillberry-chat-us', '/node?id=jubilee-look', '/coverage?at=2027-01-01'])
      expect((await send(other, path)).json, path).toEqual((await send(server, path)).json);
});
