import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startServer } from '../support/serving.js';

export function findChromium() {
  const onPath = ['chromium', 'chromium-browser'].flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!found) throw new Error('these tests need chromium on the PATH, or its path in CHROMIUM');
  return found;
}

/** Starts a browser for the tests of one file, and gives the function that opens a page in it. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());

  /**
   * The test fails if the page asks another origin for anything, opens a dialog or logs an error. Chromium logs each
   * refused request as one, so `refusals` has the statuses that the test brings about.
   */
  return async function visit(url, { width = 1280, refusals = [] } = {}) {
    const context = await browser.newContext({ viewport: { width, height: 800 } });
    context.setDefaultTimeout(30_000);
    const page = await context.newPage();
    const [faults, requests] = [[], []];
    const own = url.startsWith('file:') ? url : `${new URL(url).origin}/`;
    context.on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => (faults.push(`dialog: ${dialog.message()}`), dialog.dismiss()));
    page.on('console', (message) => {
      const isExpected = refusals.some((cause) =>
        new RegExp(`^Failed to load resource.*${cause}`).test(message.text()),
      );
      if (message.type() === 'error' && !isExpected) faults.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
      expect(requests.filter((asked) => !asked.replace(/^blob:/, '').startsWith(own))).toEqual([]);
    });
    await page.goto(url);
    return Object.assign(page, { asked: requests });
  };
}

/** A server for the length of one test. */
export async function serving(args, env) {
  const server = await startServer(args, env);
  onTestFinished(() => server.stop());
  return server;
}

export const PAGES = [
  'overview',
  'policies',
  'coverage',
  'changes',
  'findings',
  'explorer',
  'sparql?query=policies',
  'automation',
  'node?id=quillberry-chat-us',
];

const LOADED = {
  overview: '#timeline .legend',
  policies: '#policies h2',
  coverage: '#coverage .panel',
  node: '.picture',
  changes: '#changes .panel',
  findings: '#findings h2',
  explorer: '#resolution .panel',
  sparql: '#results .note',
  automation: '#rules table',
};

/** Goes to a page within the dashboard, and waits until it has all its data. */
export async function goTo(page, route) {
  await page.evaluate((hash) => (globalThis.location.hash = hash), `#/${route}`);
  await page.locator(LOADED[route.split('?')[0]]).first().waitFor();
  await page.waitForFunction(() => !globalThis.document.querySelector('[aria-busy]'));
}

/** Each is asserted on with `await`, and is read again until the assertion holds. */
const eventually = (read) => expect.poll(read, { timeout: 30_000 });
export const textIn = (page, selector) =>
  eventually(async () => (await page.locator(selector).allInnerTexts()).join('\n'));
export const textsIn = (page, selector) => eventually(() => page.locator(selector).allInnerTexts());
export const countOf = (page, selector) => eventually(() => page.locator(selector).count());

export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), 'utf8') };
}

export const overflowOf = (page) =>
  page.evaluate(() => globalThis.document.documentElement.scrollWidth - globalThis.innerWidth);
