import { existsSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { convertPathToPattern } from 'tinyglobby';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import { PATH_PART, beside, fromHere, type FilesEntry } from '../../../graph/project/project.js';
import { isProjectFile } from '../../../load/read/files/inputs.js';
import { facetFor, facetValue, isKnownValue } from '../../../rules/scope/facets.js';
import { listTexts } from '../texts.js';

// The files that an entry of the project file stands for, and what the path of each says about its request.

/** Matches a path from the project's folder, or a folder above that path. Each `{name}` becomes a named group. */
function matcherOf(pattern: string): RegExp {
  const names: string[] = [];
  // A word passes through the glob's compiler unchanged, so it can hold the place of a group.
  const marked = posix
    .normalize(pattern)
    .replace(/\/$/, '')
    .replace(PATH_PART, (_, name: string) => `PATHPART${names.push(name) - 1}X`);
  const source = picomatch.makeRe(marked, { dot: true }).source.replace(/PATHPART(\d+)X/g, (_, index: string) => {
    const name = names[Number(index)] as string;
    return names.indexOf(name) === Number(index) ? `(?<${name}>[^/]+?)` : `\\k<${name}>`;
  });
  return new RegExp(source.replace(/\$$/, '(?:/.*)?$'));
}

/** Under a language or a region that is none, a file would be checked without the rules of its real one. */
function checkParts(parts: Record<string, string>, path: string, warn: (message: string) => void): void {
  for (const [name, written] of Object.entries(parts)) {
    const [facet, value] = [facetFor(name), facetValue(name, written)];
    const remedy = 'list the file under `exclude`, and give it an entry of its own if it has text';
    if (!isKnownValue(facet, value))
      throw new BrandgraphError('bad-argument', `${quote(written)} in ${quote(path, 300)} is no ${facet}; ${remedy}`);
    // Many short words, such as `new` and `nav`, are also the code of a language.
    const isDoubtful =
      /^[a-z]{3}$/i.test(written) &&
      (value !== written.toLowerCase() || Intl.DateTimeFormat.supportedLocalesOf(value).length === 0);
    if (facet === 'language' && isDoubtful)
      warn(`${quote(written)} in ${quote(path, 300)} is taken for a language; if it is none, ${remedy}`);
  }
}

export async function filesOf({ files, exclude }: FilesEntry, projectFile: string, warn: (message: string) => void) {
  const folder = resolve(dirname(projectFile));
  const nameFor = (pattern: string, path: string) =>
    (isAbsolute(pattern) ? resolve(path) : relative(folder, path)).split(sep).join('/');
  const excluders = exclude.map((pattern) => {
    const matcher = matcherOf(pattern);
    return (path: string) => matcher.test(nameFor(pattern, path));
  });
  const isWanted = (path: string) =>
    !isProjectFile(path) && resolve(path) !== resolve(projectFile) && !excluders.some((excludes) => excludes(path));

  const listings = [];
  for (const pattern of files) {
    const nothing = (reason: string) =>
      new BrandgraphError('bad-argument', `${quote(pattern, 300)} ${reason}, so nothing was checked`);
    const literal = beside(projectFile, pattern);
    const isLiteral = existsSync(literal);
    const glob = pattern.replace(PATH_PART, '*');
    if (!isLiteral && !/[*?[{]/.test(glob)) throw nothing('does not exist');
    const listed = await listTexts([
      isLiteral ? literal : isAbsolute(glob) ? glob : posix.join(convertPathToPattern(folder), glob),
    ]);
    const matcher = !isLiteral && glob !== pattern ? matcherOf(pattern) : undefined;
    const found = listed.files
      .filter(({ path }) => isWanted(path))
      .map((file) => {
        const path = fromHere(file.path);
        const groups = matcher?.exec(nameFor(pattern, path))?.groups;
        if (matcher && !groups)
          throw new BrandgraphError(
            'bad-argument',
            `${quote(path, 300)} does not give each part of ${quote(pattern, 300)} one value; list it under \`exclude\``,
          );
        const parts = { ...groups };
        checkParts(parts, path, warn);
        return { ...file, path, parts };
      });
    if (found.length === 0) throw nothing('matches only files that are excluded');
    listings.push({ ...listed, files: found });
  }
  return listings;
}
