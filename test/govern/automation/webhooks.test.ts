import { createHmac } from 'node:crypto';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { bodyOf } from '../../../src/govern/automation/messages.js';
import { signed } from '../../../src/govern/automation/webhook.js';
import { chatFormatOf } from '../../../src/common/chat-services.js';
import { folder, mockServer } from '../../support/helpers.js';
import { ON_RECALL, RAISE, outcomeOf, recalls, withRule } from './support.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

async function hooked(status = 200, headers = {}, action = (url) => ({ notify: url })) {
  const [hook, state] = [await mockServer((_, response) => response.writeHead(status, headers).end()), folder()];
  const properties = { ...ON_RECALL, automationAction: { ...RAISE, ...action(hook.url) } };
  const start = () => withRule(properties, { state, allowHosts: [hook.host] });
  const graph = await start();
  const [, result] = (await outcomeOf(graph, recalls('a'))).actions;
  return { requests: hook.requests, graph, result, start };
}

test.each([
  ['https://hooks.slack.com/services/T/B/x', 'slack'],
  ['https://hooks.slack.com/triggers/T/1/x', 'json'],
  ['https://DISCORD.com/api/webhooks/1/x?wait=true', 'discord'],
  ['https://canary.discordapp.com/api/v10/webhooks/1/x', 'discord'],
  ['https://discord.com/api/webhooks/1/x/slack', 'slack'],
  ['https://prod-1.westus.logic.azure.com:443/workflows/x', 'teams'],
  ['https://a.1.environment.api.powerplatform.com/powerautomate/x', 'teams'],
  ['https://chat.googleapis.com/v1/spaces/x/messages', 'google-chat'],
  ['https://discord.com.test.example/api/webhooks/1/x', undefined],
  ['https://test.example/a.logic.azure.com/', undefined],
])('%s takes the format %s', (url, format) => expect(chatFormatOf(url)).toBe(format));

describe('a body', () => {
  const TEXT_OF = {
    slack: ({ text }) => text,
    discord: ({ content }) => content,
    teams: ({ attachments }) => attachments[0].content.body[0].inlines[0].text,
    'google-chat': ({ text }) => text,
  };
  const parsed = (format, name, message = 'm') => JSON.parse(bodyOf(format, { name, message, text: name }));

  test.each(Object.keys(TEXT_OF))('for %s is within its limit, and cut between characters', (format) => {
    for (const char of ['&', '*', '語', '😀', '\u0001', '"', '{']) {
      const body = parsed(format, char.repeat(5000), `why ${char.repeat(40_000)}`);
      const text = TEXT_OF[format](body);
      expect(text.length).toBeLessThanOrEqual(format === 'discord' ? 2000 : 4000);
      expect(Buffer.byteLength(JSON.stringify(body))).toBeLessThan(28_000);
      expect([text.isWellFormed(), text.includes('fired: why')]).toEqual([true, true]);
    }
  });

  test.each([...Object.keys(TEXT_OF), 'json'])('for %s mentions nobody', (format) => {
    const body = parsed(format, '@everyone <!channel> <@1> <users/all> <at>Al</at>');
    expect((TEXT_OF[format] ?? TEXT_OF.slack)(body)).not.toMatch(/@everyone|<!|<@|<users|<at>/);
  });

  test('fires no markup', () => {
    const name = '*a* [b](c) & ```\n{{DATE(x)}}';
    expect(parsed('slack', name)).toEqual({ text: '*a* [b](c) &amp; ``` {{DATE(x)}} fired: m', mrkdwn: false });
    expect(parsed('discord', name)).toMatchObject({
      content: '\\*a\\* \\[b\\](c) & \\`\\`\\` {{DATE(x)}} fired: m',
      allowed_mentions: { parse: [] },
    });
    expect(TEXT_OF.teams(parsed('teams', name))).not.toContain('{{');
    expect(parsed('google-chat', name)).toEqual({ text: "```\n*a* [b](c) & ''' {{DATE(x)}} fired: m\n```" });
  });

  test.each([
    ['content', (url) => ({ notify: url, format: 'Discord' })],
    ['type', (url) => ({ notify: [{ url, format: 'teams' }], format: 'discord' })],
    ['id', (url) => ({ notify: url, format: 'json' })],
    ['id', (url) => ({ notify: url, format: 'markdown' })],
  ])('begins with `%s` by the `format` key (%#)', async (first, action) => {
    const { requests, graph } = await hooked(204, {}, action);
    const keys = Object.keys(JSON.parse(requests[0].body));
    expect([keys[0], keys.includes('format')]).toEqual([first, false]);
    const codes = (await graph.validate()).findings.map(({ code }) => code);
    expect(codes).toEqual(action('').format === 'markdown' ? ['ignored-key'] : []);
  });
});

describe('a signature', () => {
  test("is that of Standard Webhooks' own example", () => {
    const secret = 'whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw';
    const headers = signed('msg_p5jXN8AQM9LWM0D4loKWxJek', '{"test": 2432232314}', secret, 1614265330_000);
    expect(headers['webhook-signature']).toBe('v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=');
  });

  test('covers what is sent, with each key', async () => {
    const keys = ['old', 'new'].map((word) => word.repeat(8));
    vi.stubEnv('BRANDGRAPH_WEBHOOK_SECRET', keys.map((key) => `whsec_${btoa(key)}`).join(' '));
    const { requests, result } = await hooked(200, {}, (url) => ({ notify: url, format: 'slack' }));
    const [{ headers, body }] = requests;
    const content = `${result.key}.${headers['webhook-timestamp']}.${body}`;
    const signatures = keys.map((key) => `v1,${createHmac('sha256', key).update(content).digest('base64')}`);
    expect(headers).toMatchObject({ 'webhook-id': result.key, 'webhook-signature': signatures.join(' ') });
  });

  test('that cannot be made holds the message back', async () => {
    vi.stubEnv('BRANDGRAPH_WEBHOOK_SECRET', 's3cret!');
    const { requests, result } = await hooked();
    expect([requests, result.status]).toEqual([[], 'pending']);
    expect(result.reason).toBe('BRANDGRAPH_WEBHOOK_SECRET must be `whsec_` and a key in base64');
  });
});

describe('an answer', () => {
  test.each([301, 302, 303, 307, 308])('of %i is a failure, and is not followed', async (status) => {
    const { requests, result } = await hooked(status, { location: '/elsewhere' });
    expect([requests.length, result.status]).toEqual([1, 'pending']);
  });

  test.each([
    [410, {}],
    [429, { 'retry-after': '9'.repeat(400) }],
  ])('of %i can be final', async (status, headers) => {
    const { requests, result, graph } = await hooked(status, headers);
    await graph.automate();
    expect([requests.length, result.status]).toEqual([1, 'undelivered']);
  });

  test.each([
    ['seconds', () => '600'],
    ['a date', () => new Date(Date.now() + 600_000).toUTCString()],
  ])('with Retry-After in %s holds all messages to that webhook, also after a restart', async (_, value) => {
    const { requests, start } = await hooked(429, { 'retry-after': value() });
    const graph = await start();
    await graph.automate(recalls('b'));
    expect(requests).toHaveLength(1);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 601_000 });
    await graph.automate();
    expect(requests).toHaveLength(3);
  });
});
