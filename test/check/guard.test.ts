import { readFileSync } from 'node:fs';
import { simulateReadableStream, streamText, wrapLanguageModel } from 'ai';
import { MockLanguageModelV3 } from 'ai/test';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkText, createGuard } from '../../src/runtime.js';
import { SEED } from '../support/helpers.js';
import { banning } from './support.js';

/** What has come out after each chunk and at the end, the matches, and the error. */
async function through(config, chunks, options = {}) {
  const matches = [];
  const { readable, writable } = createGuard(config, { ...options, onMatch: (match) => matches.push(match) });
  const [writer, steps] = [writable.getWriter(), []];
  let [text, error] = ['', undefined];
  const reading = (async () => {
    for await (const part of readable) text += part;
  })().catch((thrown) => (error = thrown));
  for (const chunk of chunks) {
    await writer.write(chunk).catch(() => undefined);
    await null;
    steps.push(text);
  }
  await writer.close().catch(() => undefined);
  await reading;
  return { text, steps, matches, error };
}

test.each([
  ['Hello, world.', 'Hello, world.'],
  ['Hello wor', 'Hello '],
  ['Hello world ', 'Hello world '],
  ['It is ri', 'It is '],
  ['It is risk ', 'It is '],
  ['It is risky', 'It is risky'],
  ['It is a', 'It is a'],
  ['We guaranteed', 'We '],
  ['We guard', 'We guard'],
  ['financial ', 'financial '],
  ['financial leverage, ', 'financial leverage, '],
])('of %j, %j goes out at once', async (chunk, sent) => {
  const config = banning('worldwide', 'risk free', 'guarantee*', { term: 'leverage', except: ['financial leverage'] });
  expect((await through(config, [chunk], { mode: 'redact' })).steps).toEqual([sent]);
});

test('a match is an error before any character of it has gone out', async () => {
  const { text, error } = await through(banning('risk free'), ['It is ri', 'sk-', 'free', '!']);
  expect(text).toBe('It is ');
  expect(error).toMatchObject({ code: 'prohibited-term', match: { term: 'risk free', text: 'risk-free', start: 6 } });
  expect((await through(banning('free'), ['free', 'dom'])).text).toBe('freedom');
  expect((await through(banning('free'), ['free'])).error.code).toBe('prohibited-term');
  expect((await through(banning('free'), [new Uint8Array(1)])).error.code).toBe('bad-argument');
});

test('replace keeps capitals, and redacts what it cannot replace or what a replacement forms', async () => {
  const config = banning(
    { term: 'utilise', use: ['use'], forms: true },
    { term: 'gratis', use: ['free'] },
    'risk free',
  );
  const { text } = await through(config, [...'Utilise it. UTILISE, utilised, risk gratis'], {
    mode: 'replace',
    redaction: '█',
  });
  expect(text).toBe('Use it. USE, █, █');
});

test('for any split into chunks, the guard agrees with checkText', async () => {
  const terms = fc.subarray(
    [
      ...[
        'free',
        'risk free',
        'free gift',
        'café',
        '5*',
        '>9%',
        '無料',
        '😀',
        'cur* all',
        'cure*',
        'ΔΩΡΕΑΝ',
        'kır',
        'مج',
        '\u0301x',
        'a_b',
      ],
      { term: 'free', except: ['sugar free', 'free time'] },
      { term: 'cure', forms: true, except: ['cured ham'] },
      { term: 'cure risk', forms: true },
      { term: 'Free', matchCase: true },
    ],
    { minLength: 1 },
  );
  const words =
    'free Free fr ee risk gift sugar time cafe café cure cur d ing ham all 5 9% 無 料 😀 δωρεάν KIR م ج x a b'.split(
      ' ',
    );
  const gaps = [
    ...'   \n-*_`>.\u200b\u00ad\u0301\u0323\u064e\u0640',
    '-\n',
    '-\r\n',
    '\n> ',
    '**',
    ' '.repeat(300),
    '\u200b'.repeat(300),
    ' so'.repeat(66),
    ' so'.repeat(400),
  ];
  const text = fc.array(fc.oneof(fc.constantFrom(...words), fc.constantFrom(...gaps), fc.constant(' ')), {
    maxLength: 40,
    size: 'max',
  });
  let matched = 0;
  await fc.assert(
    fc.asyncProperty(
      terms,
      text,
      fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }),
      async (own, parts, sizes) => {
        const [config, whole, chunks] = [banning(...own), parts.join(''), []];
        for (let at = 0, size; at < whole.length; at += size) {
          size = sizes[chunks.length % sizes.length] + (/^(?: so| |\u200b){20}/.test(whole.slice(at)) ? 150 : 0);
          chunks.push(whole.slice(at, at + size));
        }
        const { matches } = checkText(config, whole);
        const places = (all) => all.map(({ term, start, end }) => [term, start, end]);
        const redacted = await through(config, chunks, { mode: 'redact', redaction: '' });
        expect(places(redacted.matches)).toEqual(places(matches));
        expect(redacted.text).toBe(
          whole
            .split('')
            .filter((_, at) => !matches.some(({ start, end }) => at >= start && at < end))
            .join(''),
        );
        const { text: sent, error } = await through(config, chunks);
        expect([sent, error?.code]).toEqual([whole.slice(0, matches[0]?.start), matches[0] && 'prohibited-term']);
        matched += matches.length;
      },
    ),
    { seed: SEED, numRuns: 400 * Number(process.env.RUNS ?? 1) },
  );
  expect(matched).toBeGreaterThan(200);
});

const [, middleware] = /```ts\nconst guarding = ([^]*?)```/.exec(readFileSync('docs/check.md', 'utf8'));
const guarding = new Function('createGuard', `return ${middleware}`)(createGuard);

test("as the manual's middleware for the AI SDK, it replaces a term or ends the reply", async () => {
  const chunks = [
    { type: 'text-start', id: 'a' },
    ...['Please uti', 'lise', ' it.'].map((delta) => ({ type: 'text-delta', id: 'a', delta })),
    { type: 'text-end', id: 'a' },
    { type: 'finish', finishReason: { unified: 'stop' }, usage: { inputTokens: {}, outputTokens: {} } },
  ];
  const reply = (mode) =>
    streamText({
      model: wrapLanguageModel({
        model: new MockLanguageModelV3({ doStream: async () => ({ stream: simulateReadableStream({ chunks }) }) }),
        middleware: guarding(banning({ term: 'utilise', use: ['use'] }), { mode }),
      }),
      prompt: 'Hello',
    });
  expect(await reply('replace').text).toBe('Please use it.');
  let sent = '';
  const read = async () => {
    for await (const part of reply('error').textStream) sent += part;
  };
  await expect(read()).rejects.toMatchObject({ code: 'prohibited-term' });
  expect(sent).toBe('Please ');
});
