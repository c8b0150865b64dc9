import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { afterAll, describe, expect, test } from 'vitest';
import { buildSystemPrompt, checkText, loadGraph } from '../../../src/index.js';
import { documentOf, folder, iri, node, short, to } from '../../support/helpers.js';
import {
  encoded,
  eventually,
  expectProblem,
  ownServer,
  post,
  postJson,
  send,
  sharedServer,
  values,
} from './support.js';

const own = mkdtempSync(join(tmpdir(), 'brandgraph-'));
afterAll(() => rmSync(own, { recursive: true }));
writeFileSync(join(own, 'echo.rq'), '#+ summary: Says it back\nSELECT ?said (-1 AS ?n) { BIND(?_text AS ?said) }');
writeFileSync(
  join(own, 'twins.jsonld'),
  JSON.stringify(
    documentOf(
      node('twinleaf', 'Brand', { 'schema:name': 'Twinleaf', hasContext: to('left', 'right', 'gold') }),
      ['left', 'right'].map((name) =>
        node(name, 'Context', { 'schema:name': name, domainContext: { channel: 'web' } }),
      ),
      node('gold', 'Context', { 'schema:name': 'gold', domainContext: { tier: 'a=b' } }),
    ),
  ),
);
const server = sharedServer(['data', own, '--queries', own]);
const graph = await loadGraph(['data', own]);
const CHAT = { brand: 'quillberry', channel: 'chatbot', region: 'UK', gtin: '2001234500012', at: '2026-06-01' };

describe('/queries', () => {
  test("lists the user's own beside ours", async () => {
    const { json } = await send(server, '/queries');
    expect(json.map(({ name }) => name)).toContain('risk-tags');
    expect(json.find(({ name }) => name === 'echo')).toMatchObject({
      summary: 'Says it back',
      parameters: [{ name: 'text', required: true, type: 'string' }],
    });
  });

  test("gives the library's rows", async () => {
    const { json } = await send(server, '/queries/risk-tags?brand=quillberry');
    expect(json.results.bindings.map(({ tag, policies }) => [tag.value, Number(policies.value)])).toEqual(
      (await graph.query('risk-tags', { brand: 'quillberry' })).rows.map(({ tag, policies }) => [tag, policies]),
    );
  });

  test('guards text in CSV but not numbers, whether `format` or Accept asks for it', async () => {
    const path = `/queries/echo?${encoded({ text: '=1+1' })}`;
    expect((await send(server, `${path}&format=csv`, { accept: 'text/html' })).text).toBe("said,n\r\n'=1+1,-1\r\n");
    expect((await send(server, path, { accept: 'text/csv' })).text).toBe("said,n\r\n'=1+1,-1\r\n");
  });

  test('binds parameters in a posted query', async () => {
    const body = { query: 'SELECT ?x { BIND(?_text AS ?x) }', parameters: { text: '" } #' } };
    expect(values(await postJson(server, '/queries', body))).toEqual(['" } #']);
  });
});

describe('the runtime routes', () => {
  test.each([CHAT, { brand: 'mossling', at: CHAT.at }, { brand: 'tarnwick', at: CHAT.at }, { brand: 'twinleaf' }])(
    "/brand-config and /prompt give the library's answer for %j",
    async (request) => {
      const config = await graph.resolve(request);
      const { json, text, headers } = await send(server, `/brand-config?${encoded(request)}`);
      expect(json).toEqual(config);
      expect(text).toBe(JSON.stringify(config));
      expect(headers['brandgraph-revision']).toBe(graph.revision);
      expect(await send(server, `/prompt?${encoded(request)}`)).toMatchObject({
        text: buildSystemPrompt(config),
        headers: { 'content-type': 'text/plain; charset=utf-8' },
      });
    },
  );

  test.each([
    ['brandId=twinleaf&contextId=left', 'left'],
    ['brand=twinleaf&facet=tier%3Da%3Db', 'gold'],
  ])('%s selects %s', async (query, name) => {
    expect((await send(server, `/brand-config?${query}`)).json.context.id).toBe(iri(name));
  });

  test('/check finds what the library finds', async () => {
    const text = '🍵 It is a **miracle** for sleep.';
    const { json } = await postJson(server, '/check', { ...CHAT, text });
    expect(json).toMatchObject({ passed: false, matches: [{ term: 'miracle', start: 13 }] });
    expect(json.matches).toEqual(checkText(await graph.resolve(CHAT), text).matches);
    expect((await postJson(server, '/check', { ...CHAT, text: 'Good night.' })).json.passed).toBe(true);
  });

  test('/check takes a format, and answers only from the revision that is named', async () => {
    const body = { ...CHAT, text: '`miracle`', format: 'markdown', revision: graph.revision };
    expect((await postJson(server, '/check', body)).json.passed).toBe(true);
    expectProblem(
      await postJson(server, '/check', { ...body, revision: 'f00' }),
      409,
      'other-revision',
      graph.revision,
    );
  });

  test('/brand-config leaves out hidden text for a model', async () => {
    const [full, shown] = await Promise.all(
      [{}, { view: 'model' }].map((view) => send(server, `/brand-config?${encoded({ ...CHAT, ...view })}`)),
    );
    const hidden = full.json.policies.find(({ retrievableInLLM }) => retrievableInLLM === false);
    expect(shown.json.policies.map(({ id }) => id)).toContain(hidden.id);
    expect(shown.text).not.toContain(hidden.guardRails[0]);
  });

  test.each([[null], [undefined], [false], [['a']]])('/check does not pass %j as a text', async (text) => {
    expectProblem(await postJson(server, '/check', { ...CHAT, text }), 400, 'bad-argument', '`text`');
  });

  test('/policies filters by brand, risk tag and level', async () => {
    const { json } = await send(server, '/policies?brandId=quillberry&riskTag=Health-Claims&enforcementLevel=advisory');
    expect(json.policies).toMatchObject([{ name: 'Dosage reminders', enforcementLevel: 'advisory', overrides: [] }]);
    expect((await send(server, '/policies?brand=twinleaf')).json).toEqual({ policies: [], revision: graph.revision });
  });
});

describe('/validation', () => {
  test("GET gives the library's report, judged by `failOn`", async () => {
    expect((await send(server, '/validation')).json).toEqual(await graph.validate());
    expect((await send(server, '/validation?failOn=info')).json.passed).toBe(false);
  });

  const dangling = documentOf(node('ashby', 'Brand', { 'schema:name': 'Ashby', hasPolicy: to('ashby') }));
  const turtle = `@prefix b: <https://brandoschema.com/> .\n<${iri('ashby')}> a b:Brand ; <https://schema.org/name> "Ashby" ; b:hasPolicy <${iri('ashby')}> .`;
  test.each([
    ['application/ld+json', JSON.stringify(dangling)],
    ['application/yaml', stringify(dangling)],
    ['text/turtle; charset=utf-8', turtle],
    ['application/x-www-form-urlencoded', JSON.stringify(dangling)],
  ])('POST of %s reports on that document alone', async (type, body) => {
    const { json } = await post(server, '/validation', type, body);
    expect(json).toMatchObject({ passed: false, checked: 1 });
    expect(json.findings.map(({ code }) => code)).toEqual(
      (await (await loadGraph(dangling)).validate()).findings.map(({ code }) => code),
    );
  });

  test('a document that does not parse has a violation with its line', async () => {
    const { status, json } = await post(server, '/validation', 'application/ld+json', '{\n"@id": ]');
    expect([status, json]).toMatchObject([200, { passed: false, findings: [{ severity: 'violation', line: 2 }] }]);
  });

  test('an empty document never passes', async () => {
    for (const answer of [
      await send(server, '/validation', { method: 'POST' }),
      await post(server, '/validation', 'application/json', ''),
    ])
      expectProblem(answer, 400, 'bad-argument', 'empty');
    expectProblem(await post(server, '/validation', 'application/json', '{}'), 400, 'no-brando-node');
  });
});

describe('a request that leaves something open', () => {
  test('a tie lists its contexts', async () => {
    expect((await send(server, '/brand-config?brand=quillberry&channel=chatbot')).json).toMatchObject({
      status: 409,
      code: 'ambiguous-context',
      contexts: [expect.stringMatching(/chat-uk$/), expect.stringMatching(/chat-us$/)],
    });
  });

  test.each(['/prompt', '/queries/effective-policies'])('%s has the warnings in a header', async (path) => {
    const { headers } = await send(server, `${path}?brand=quillberry&channel=print&jurisdiction=K%C3%B6ln`);
    const { warnings } = await graph.resolve({ brand: 'quillberry', channel: 'print', jurisdiction: 'Köln' });
    expect(warnings[0]).toContain('`köln` is no known place');
    expect(JSON.parse(headers['brandgraph-warnings'])).toEqual(warnings);
  });

  test('serve --strict refuses it, whatever the request says', async () => {
    const strict = await ownServer(['data', '--strict']);
    for (const path of ['/brand-config', '/queries/effective-vocabulary']) {
      expectProblem(await send(strict, `${path}?brand=quillberry&strict=false`), 409, 'unsettled-request', '`region`');
      expect((await send(strict, `${path}?brand=quillberry&region=FR&channel=web`)).status).toBe(200);
    }
  });
});

describe('problems', () => {
  test.each([
    ['/queries/risk-tag', 404, 'unknown-name', 'did you mean `risk-tags`'],
    ['/queries/risk-tags?brnd=x', 400, 'bad-argument', 'brnd'],
    ['/queries/risk-tags?brand=nobody', 404, 'unknown-name', 'nobody'],
    ['/queries/risk-tags?format=turtle', 400, 'bad-argument', 'CONSTRUCT'],
    ['/queries/risk-tags?format=xlsx', 400, 'bad-argument', '`format` must be json, xml'],
    ['/queries/echo', 400, 'bad-argument', 'text'],
    ['/brand-config', 400, 'bad-argument', '`brand` is missing'],
    ['/brand-config?brand=nobody', 404, 'unknown-name', 'nobody'],
    ['/brand-config?brand=quillberry&channel=web&strict=true', 409, 'unsettled-request', 'assumes the region'],
    ['/brand-config?brand=twinleaf&chanel=web', 400, 'bad-argument', 'chanel'],
    ['/brand-config?brand=twinleaf&brand=mossling', 400, 'bad-argument', 'brand'],
    ['/brand-config?brand=twinleaf&facet=tier', 400, 'bad-argument', 'facet'],
    ['/prompt?brand=twinleaf&at=soon', 400, 'bad-argument', 'soon'],
    ['/prompt?brand=twinleaf&brandId=mossling', 400, 'bad-argument', 'not both'],
    ['/policies?brand=twinleaf&brandId=mossling', 400, 'bad-argument', 'not both'],
    ['/nowhere', 404, 'no-route', '/openapi.json'],
    ['/check', 405, 'no-route', 'POST'],
    ['/%zz', 400, 'bad-argument', 'url'],
  ])('GET %s is a %i', async (path, status, code, detail) =>
    expectProblem(await send(server, path), status, code, detail),
  );

  test('a wrong method, a wrong type and broken JSON each say so', async () => {
    expect(await send(server, '/queries/echo', { method: 'DELETE' })).toMatchObject({
      status: 405,
      headers: { allow: 'GET' },
    });
    expectProblem(await post(server, '/check', 'text/csv', 'a'), 415, 'bad-media-type', 'application/json');
    expectProblem(await post(server, '/check', 'application/json', '{'), 400, 'bad-argument', 'JSON');
  });

  test('without --cors no origin is allowed', async () => {
    for (const method of ['GET', 'OPTIONS']) {
      const { headers } = await send(server, '/health', {
        method,
        origin: 'https://app.example',
        'access-control-request-method': 'GET',
      });
      expect(headers).not.toHaveProperty('access-control-allow-origin');
    }
  });
});

describe('status', () => {
  test('/health and /metrics name the revision, and requests are counted by route', async () => {
    expect((await send(server, '/health')).json).toMatchObject({
      status: 'ok',
      revision: graph.revision,
      problems: [],
    });
    expect((await send(server, '/metrics')).text.split('\n')).toEqual(
      expect.arrayContaining([
        `brandgraph_info{revision="${graph.revision}"} 1`,
        'brandgraph_degraded 0',
        `brandgraph_findings{severity="warning"} ${(await graph.validate()).counts.warning}`,
        expect.stringMatching(/^brandgraph_request_duration_seconds_count\{route="\/health",status="200"\} [1-9]/),
      ]),
    );
  });

  test('/openapi.json lists every route as OpenAPI 3.0', async () => {
    const { json, text } = await send(server, '/openapi.json');
    expect(json).toMatchObject({ openapi: '3.0.3', info: { title: 'brandgraph', version: expect.any(String) } });
    const operations = Object.entries(json.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
    );
    const routes = (wanted) =>
      operations
        .filter(({ method, path }) => method === wanted && path !== '/')
        .map(({ path }) => path)
        .sort()
        .join(' ');
    expect(routes('get')).toBe(
      '/audit /automation /brand-config /changes /coverage /health /livez /metrics /node /openapi.json /policies /prompt /queries /queries/{name} /readyz /revisions /sparql /validation',
    );
    expect(routes('post')).toBe('/automation/evaluate /check /mcp /queries /sparql /validation');
    for (const { path, method, summary, responses, parameters = [], requestBody } of operations) {
      expect([summary, responses[200].description], path).toEqual([expect.any(String), expect.any(String)]);
      expect(Boolean(requestBody?.content), path).toBe(method === 'post');
      for (const parameter of parameters)
        expect(parameter, path).toMatchObject({
          name: expect.any(String),
          schema: {},
          ...(parameter.in === 'query' ? {} : { in: 'path', required: true }),
        });
    }
    expect(json.paths['/sparql'].post.requestBody.content['application/sparql-query'].schema.type).toBe('string');
    const ids = operations.map(({ operationId }) => operationId).filter((id) => /^[a-z]+[A-Z]\w+$/.test(id));
    expect(new Set(ids).size).toBe(operations.length);
    expect(ids).toContain('getQueriesByName');
    expect(json.servers).toEqual([{ url: server.url }]);
    // JSON Schema allows these, and OpenAPI 3.0 does not.
    expect(text).not.toMatch(/"required":\[\]|"type":\[|"(?:\$schema|propertyNames|const)":/);
  });

  test("the log has the revision and the nodes that decided, and none of the user's text", async () => {
    await send(server, '/sparql?query=ASK{FILTER("xyzzy")}');
    await send(server, '/sparql?query=xyzzy');
    await send(server, '/xyzzy');
    await send(server, '/queries/xyzzy');
    await send(server, '/prompt?brand=xyzzy');
    await post(server, '/validation', 'text/turtle', 'xyzzy');
    await postJson(server, '/check', {
      ...CHAT,
      region: 'US',
      persona: 'Frequent flyer',
      surface: 'xyzzy',
      text: 'xyzzy',
    });
    await eventually(server.log).toMatch(/quillberry-chat-us.*\n/);
    const entry = server
      .log()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .at(-1);
    expect(entry).toMatchObject({ method: 'POST', route: '/check', status: 200, revision: graph.revision });
    expect([entry.brand, entry.context, ...entry.categories, ...entry.policies].map(short)).toEqual(
      expect.arrayContaining(['quillberry', 'quillberry-chat-us', 'sleep-supplements', 'us-supplement-claims']),
    );
    expect(server.log() + (await send(server, '/metrics')).text).not.toContain('xyzzy');
  });
});

test('/check answers 409 with `bad-rule` where a rule cannot run', async () => {
  const brands = documentOf(
    node('pattern', 'Brand', { prohibitedTerms: [{ pattern: '(' }] }),
    node('limit', 'Brand', { mustDos: [{ maxLength: 0 }] }),
  );
  const broken = await ownServer([folder({ 'brands.jsonld': JSON.stringify(brands) })]);
  for (const brand of ['pattern', 'limit'])
    expectProblem(await postJson(broken, '/check', { brand, text: 'Hello' }), 409, 'bad-rule', 'nothing was checked');
});
