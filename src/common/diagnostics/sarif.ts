import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { SEVERITIES } from '../codes.js';
import { memoize, unique } from '../collections.js';
import { isFileName, pathInRepository } from '../repository-paths.js';
import { count, thousands, toJson } from '../text.js';
import { version } from '../version.js';
import {
  exitStatusOf,
  fullMessage,
  shownSeverity,
  type Diagnostic,
  type DiagnosticRun,
  type Formatter,
} from './diagnostic.js';

const LEVELS = { violation: 'error', warning: 'warning', info: 'note' } as const;

/** GitHub refuses a run with more. */
const MAX_RESULTS = 25_000;

function ruleOf(id: string, known: DiagnosticRun['rules']) {
  const rule = Object.hasOwn(known, id) ? known[id] : undefined;
  const [, meaning, fix] = rule ?? ['violation', 'A shape of your own is not met.', 'See the message of the result.'];
  return {
    id,
    shortDescription: { text: meaning },
    fullDescription: { text: `${meaning} ${fix}` },
    help: { text: fix },
    ...(rule && { defaultConfiguration: { level: LEVELS[rule[0]] } }),
  };
}

/** SARIF 2.1.0. Code scanning makes an alert of every result, so a test that passes is not one. */
export const toSarif: Formatter = (given, warn) => {
  const all = given.diagnostics.filter(({ outcome }) => outcome !== 'passed');
  const uriFor = memoize(uriOf);
  const lengthsOf = memoize(lineLengths);
  const mostSevere = SEVERITIES.flatMap((severity) => all.filter((result) => shownSeverity(result) === severity));
  const results = all.length > MAX_RESULTS ? mostSevere.slice(0, MAX_RESULTS) : all;
  const leftOut = all.length - results.length;
  const notice = `${count(leftOut, 'result')} left out, since GitHub takes ${thousands(MAX_RESULTS)}; the most severe are kept, and --format json gives all`;
  if (leftOut > 0) warn(notice);
  const warnings = leftOut > 0 ? [notice, ...given.warnings] : given.warnings;

  const repeats = new Map<string, number>();
  function fingerprintOf({ code, file, identity }: Diagnostic): string {
    const hash = createHash('sha256')
      .update(JSON.stringify([code, uriFor(file), identity]))
      .digest('hex')
      .slice(0, 16);
    return `${hash}:${repeats.set(hash, (repeats.get(hash) ?? 0) + 1).get(hash)}`;
  }
  const codes = unique(results.map(({ code }) => code));
  const run = {
    tool: { driver: { name: 'brandgraph', version: version(), rules: codes.map((id) => ruleOf(id, given.rules)) } },
    columnKind: 'utf16CodeUnits',
    invocations: [
      {
        executionSuccessful: true,
        exitCode: exitStatusOf(given),
        toolExecutionNotifications: warnings.map((text) => ({ level: 'warning', message: { text: plainText(text) } })),
      },
    ],
    ...(leftOut > 0 && { properties: { leftOut } }),
    results: results.map((result) => {
      const { code, file, line, column = 1, endLine = line } = result;
      const endColumn = result.endColumn ?? 1 + (lengthsOf(file)[line - 1] || 1);
      return {
        ruleId: code,
        ruleIndex: codes.indexOf(code),
        level: LEVELS[shownSeverity(result)],
        message: { text: plainText(fullMessage(result)) },
        locations: [
          {
            physicalLocation: {
              artifactLocation: { uri: uriFor(file) },
              region: { startLine: line, startColumn: column, endLine, endColumn },
            },
          },
        ],
        // The only key that GitHub reads.
        partialFingerprints: { primaryLocationLineHash: fingerprintOf(result) },
      };
    }),
  };
  return toJson({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] });
};

/** Square brackets would make a link of a user's text, and braces a placeholder. */
function plainText(text: string): string {
  return text.replace(/\\*[[\]]/g, (run) => run.replace(/./g, '\\$&')).replace(/[{}]/g, '$&$&');
}

function uriOf(file: string): string {
  const path = isFileName(file) ? pathInRepository(file) : file;
  return path?.split('/').map(encodeURIComponent).join('/') ?? pathToFileURL(file).href;
}

/** The end of a whole line is taken from the work tree, which is what code scanning shows. */
function lineLengths(file: string): number[] {
  try {
    if (/\.xlsx$/i.test(file) || !statSync(file).isFile()) return [];
    return readFileSync(file, 'utf8')
      .split(/\r\n?|\n/)
      .map(({ length }) => length);
  } catch {
    return [];
  }
}
