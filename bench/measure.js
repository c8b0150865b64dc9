import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { portfolio } from './portfolio.js';

const brands = Number(process.env.BENCH_BRANDS ?? 100);
if (!Number.isInteger(brands) || brands < 2) throw new Error('BENCH_BRANDS must be a whole number, at least 2');

/** The size of the reference portfolio. Everything else scales with it, but the targets are meant for 100. */
export const BRANDS = brands;
export const MANY_BRANDS = 10 * BRANDS;
/** A count or a duration that is given for 100 brands, for as many as this run has. */
export const scaled = (amount) => Math.ceil((amount * BRANDS) / 100);
export const count = (number) => number.toLocaleString('en');

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function elapsed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median milliseconds of each piece of work. They take turns, so that a busy moment hits them alike. */
export async function compare(works, { rounds = 7, warmUp = 1 } = {}) {
  const times = works.map(() => []);
  for (let round = -warmUp; round < rounds; round += 1) {
    for (const [index, work] of works.entries()) {
      const ms = await elapsed(() => work(round + warmUp));
      if (round >= 0) times[index].push(ms);
    }
  }
  return times.map(median);
}

/** Runs a script of bench/jobs/ in a fresh process, and gives the JSON that it prints. */
export async function job(name, ...args) {
  const script = fileURLToPath(new URL(`jobs/${name}.js`, import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', script, ...args]);
  return JSON.parse(stdout);
}

let folder;

/** A folder that lasts as long as this process. */
export function scratch() {
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), 'brandgraph-bench-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  return folder;
}

/** The reference portfolio in a temporary file. */
export function portfolioFile(brands, options = {}) {
  const file = join(scratch(), `portfolio-${[brands, ...Object.keys(options)].join('-')}.jsonld`);
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(portfolio(brands, options)));
  return file;
}

export const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });
export const time = (ms) =>
  ms < 0.1 ? `${figure(ms * 1000)} µs` : ms < 1000 ? `${figure(ms)} ms` : `${figure(ms / 1000)} s`;

export function heading(title) {
  console.log(
    `\n## ${title}\n\n| What | brandgraph | Compared with | Ratio | Target |\n| --- | --- | --- | --- | --- |`,
  );
}

/** One row of the table. `ratio` is ours over the other, and a target is `{ atMost }` or `{ atLeast }`. */
export function row(what, ours, other = '', ratio, { atMost, atLeast } = {}) {
  const isMet = atMost === undefined ? ratio >= atLeast : ratio <= atMost;
  const target =
    (atMost ?? atLeast) ? `${atMost ? '≤' : '≥'} ${figure(atMost ?? atLeast)}: ${isMet ? 'met' : '**missed**'}` : '';
  console.log(`| ${what} | ${ours} | ${other} | ${ratio === undefined ? '' : figure(ratio)} | ${target} |`);
}

/** A remark under a table. */
export const note = (text) => console.log(`\n${text}`);
