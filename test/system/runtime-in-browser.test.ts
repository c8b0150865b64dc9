import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { buildSystemPrompt } from '../../src/index.js';
import { documentOf, folder, mockServer, node } from '../support/helpers.js';
import { ownServer } from '../apps/server/support.js';
import { findChromium } from './dashboard.js';

test('brandgraph/runtime needs nothing of Node or RDF, and works in Chromium on the JSON of /brand-config', async () => {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: "import * as runtime from 'brandgraph/runtime'; globalThis.runtime = runtime;",
      resolveDir: '.',
    },
    bundle: true,
    platform: 'browser',
    write: false,
    metafile: true,
  });
  expect(
    Object.keys(metafile.inputs).filter((path) =>
      /node_modules\/.*(?:rdf|n3|jsonld|comunica|sparql|oxigraph)/.test(path),
    ),
  ).toEqual([]);

  const page = await mockServer((_, response) =>
    response.setHeader('content-type', 'text/html').end('<title>App</title>'),
  );
  const brand = node('wren', 'Brand', { prohibitedTerms: { term: 'utilise', use: 'use', forms: true } });
  const server = await ownServer([folder({ 'a.jsonld': documentOf(brand) }), '--cors', page.url]);
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
  onTestFinished(() => browser.close());
  const tab = await browser.newPage();
  await tab.goto(page.url);
  await tab.addScriptTag({ content: outputFiles[0].text });

  const result = await tab.evaluate(async (url) => {
    const { buildSystemPrompt, checkText, createGuard } = globalThis.runtime;
    const config = await (await fetch(`${url}/brand-config`)).json();
    const reply = new Response('Utilise it.').body.pipeThrough(new TextDecoderStream());
    return {
      config,
      prompt: buildSystemPrompt(config),
      matches: checkText(config, '`utilise` *utilised*', { format: 'markdown' }).matches,
      guarded: await new Response(
        reply.pipeThrough(createGuard(config, { mode: 'replace' })).pipeThrough(new TextEncoderStream()),
      ).text(),
    };
  }, server.url);
  expect(result).toMatchObject({
    prompt: buildSystemPrompt(result.config),
    matches: [{ text: 'utilised' }],
    guarded: 'Use it.',
  });
});
