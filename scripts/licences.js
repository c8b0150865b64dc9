import { readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';

const read = (path) => readFileSync(path, 'utf8');

/** The editor comes as one file with its own dependencies inside, which its source map names. */
export const editorInputs = () =>
  JSON.parse(read('node_modules/@zazuko/yasqe/build/yasqe.esm.js.map')).sources.map((path) =>
    path.replace(/.*(?=node_modules)/, ''),
  );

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

function noticeOf(folder) {
  const files = readdirSync(folder).filter((file) => /licen[cs]e|^notice/i.test(file));
  if (files.length > 0) return files.map((file) => read(`${folder}/${file}`).trim()).join('\n\n');
  // Some packages name their licence and their authors, and have no file for them.
  const {
    name,
    licenses,
    license = licenses?.[0].type,
    author = `the authors of ${name}`,
    contributors = [],
  } = JSON.parse(read(`${folder}/package.json`));
  const holders = [author, ...contributors].map((person) => person.name ?? person).join(', ');
  if (license === 'MIT') return `MIT License\n\nCopyright (c) ${holders}\n\n${MIT}`;
  const [, comment] =
    /\/\*\s+(\* Copyright[^]*?)\*\//.exec(read(createRequire(import.meta.url).resolve(`../${folder}`))) ?? [];
  if (comment) return comment.replace(/^ ?\* ?/gm, '').trim();
  if (license) return `Copyright (c) ${holders}. Licensed under ${license}: https://spdx.org/licenses/${license}.html`;
  throw new Error(`${folder} is bundled, but names no licence`);
}

/** The licence of each package that has code among these bundled files. Packages with the same text share an entry. */
export function licences(what, inputs) {
  const folders = inputs.flatMap(
    (path) => /node_modules\/(?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const byNotice = new Map();
  for (const folder of new Set(folders.sort())) {
    const notice = noticeOf(folder);
    byNotice.set(notice, [...(byNotice.get(notice) ?? []), folder.split('node_modules/').at(-1)]);
  }
  const entries = [...byNotice].map(([notice, names]) => `${names.join(', ')}\n${'='.repeat(40)}\n\n${notice}\n`);
  return [`The brandgraph ${what} includes the following software.\n`, ...entries].join('\n\n');
}
