// One check of a feed in a fresh process: by brandgraph, or by the plainest program that could do without it.
import { createReadStream, readFileSync } from 'node:fs';

const [who, feed, rules] = process.argv.slice(2);

async function ours() {
  const { LoadedGraph } = await import('../../dist/graph/graph.js');
  const { feedFile } = await import('../../dist/check/feed/read.js');
  const graph = await LoadedGraph.load(rules);
  return async () => (await graph.use((reader) => reader.checkFeed(feedFile(feed)))).matches.length;
}

async function plain() {
  const { parse } = await import('csv-parse');
  const terms = new RegExp(`\\b(?:${JSON.parse(readFileSync(rules, 'utf8')).join('|')})\\b`, 'gi');
  return async () => {
    let matches = 0;
    for await (const [, title, description] of createReadStream(feed).pipe(parse({ delimiter: '\t' })))
      matches += (title.match(terms)?.length ?? 0) + (description.match(terms)?.length ?? 0);
    return matches;
  };
}

const check = await (who === 'plain' ? plain() : ours());
const before = process.cpuUsage();
const matches = await check();
const { user, system } = process.cpuUsage(before);
console.log(JSON.stringify({ matches, cpu: (user + system) / 1000, peak: process.resourceUsage().maxRSS / 1024 }));
