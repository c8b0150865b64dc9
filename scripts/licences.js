import { existsSync, readFileSync, readdirSync } from 'node:fs';

const read = (path) => readFileSync(path, 'utf8');

/** The editor comes as one file with its own dependencies inside, which its source map names. */
const EDITOR_MAP = 'node_modules/@zazuko/yasqe/build/yasqe.esm.js.map';

const MIT = `Permission is hereby granted, free of charge, to any person obtaining a copy of this software and associated
documentation files (the "Software"), to deal in the Software without restriction, including without limitation the
rights to use, copy, modify, merge, publish, distribute, sublicense, and/or sell copies of the Software, and to permit
persons to whom the Software is furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in all copies or substantial portions of the
Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR IMPLIED, INCLUDING BUT NOT LIMITED TO THE
WARRANTIES OF MERCHANTABILITY, FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE AUTHORS OR
COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR
OTHERWISE, ARISING FROM, OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE SOFTWARE.`;

function noticeOf(name) {
  const folder = `node_modules/${name}`;
  if (!existsSync(folder)) throw new Error(`${name} is in the dashboard, but its licence is not in ${folder}`);
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  if (files.length > 0) return files.map((file) => read(`${folder}/${file}`).trim()).join('\n\n');
  // The editor's own package names its licence and its authors, and has no file for them.
  const { license, author, contributors = [] } = JSON.parse(read(`${folder}/package.json`));
  if (license !== 'MIT') throw new Error(`${name} is in the dashboard, but has no licence file`);
  const holders = [author, ...contributors].map((person) => person.name ?? person);
  return `MIT License\n\nCopyright (c) ${holders.join(', ')}\n\n${MIT}`;
}

/** The licence of each package that has code among these bundled files. */
export function licences(inputs) {
  const names = [...inputs, ...JSON.parse(read(EDITOR_MAP)).sources].flatMap(
    (path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
  );
  const notices = [...new Set(names)]
    .sort()
    .map((name) => `${name}\n${'='.repeat(name.length)}\n\n${noticeOf(name)}\n`);
  return ['The brandgraph dashboard includes the following software.\n', ...notices].join('\n\n');
}
