import { createHash } from 'node:crypto';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CODES, SEVERITIES, type Severity } from '../../common/codes.js';
import { memoize, unique } from '../../common/collections.js';
import { count, thousands, toJson } from '../../common/text.js';
import { version } from '../../common/version.js';
import { BLANK } from '../../load/vocabulary/namespaces.js';
import type { Finding } from '../findings.js';

interface SarifResult {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly help?: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine?: number;
  /** The column after the last character. */
  readonly endColumn: number;
  /** What tells it from the others of its code and file, wherever in the file it moves. */
  readonly identity: readonly (string | undefined)[];
}

type SarifRules = Readonly<Record<string, readonly [severity: Severity, meaning: string, fix: string]>>;

const LEVELS = { violation: 'error', warning: 'warning', info: 'note' } as const;

/** GitHub refuses a run with more. */
const MAX_RESULTS = 25_000;

type Warn = (message: string) => void;

/** A quoted text, or else all up to the end of a key, a value or the line. */
const TOKEN = /^(?:"(?:[^"\\]|\\.)*"|'[^']*'|<[^>]*>|.(?:(?!:\s|:$|\s#)[^,\t\]}])*)/;
/** Where a message names another place, or a node that is numbered by its place. */
const PLACE = /(?<=:|\b(?:lines?|rows?|column) |_:\w*?)\d+/g;

export function findingsSarif(findings: readonly Finding[], warn?: Warn): string {
  const results = findings.map((finding) => {
    const { message, node, property, sheet, column, excerpt } = finding;
    const token = TOKEN.exec(excerpt.text.slice(excerpt.column - 1))?.[0].trimEnd() ?? '';
    const identity = [node?.startsWith(BLANK) ? undefined : node, property, sheet, message.replace(PLACE, '')];
    return { ...finding, endColumn: column + token.length, identity };
  });
  return toSarif(results, CODES, warn);
}

function ruleOf(id: string, known: SarifRules) {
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

/** SARIF 2.1.0. Paths below the working folder are relative, which is what code-scanning services match on. */
export function toSarif(all: readonly SarifResult[], known: SarifRules, warn?: Warn): string {
  const uriFor = memoize(uriOf);
  const mostSevere = SEVERITIES.flatMap((severity) => all.filter((result) => result.severity === severity));
  const results = all.length > MAX_RESULTS ? mostSevere.slice(0, MAX_RESULTS) : all;
  const leftOut = all.length - results.length;
  const notice = `${count(leftOut, 'result')} left out, since GitHub takes ${thousands(MAX_RESULTS)}; the most severe are kept, and --format json gives all`;
  if (leftOut > 0) warn?.(notice);

  const repeats = new Map<string, number>();
  function fingerprintOf({ code, file, identity }: SarifResult): string {
    const hash = createHash('sha256')
      .update(JSON.stringify([code, uriFor(file), identity]))
      .digest('hex')
      .slice(0, 16);
    return `${hash}:${repeats.set(hash, (repeats.get(hash) ?? 0) + 1).get(hash)}`;
  }
  const codes = unique(results.map(({ code }) => code));
  const run = {
    tool: { driver: { name: 'brandgraph', version: version(), rules: codes.map((id) => ruleOf(id, known)) } },
    columnKind: 'utf16CodeUnits',
    ...(leftOut > 0 && {
      invocations: [
        { executionSuccessful: true, toolExecutionNotifications: [{ level: 'warning', message: { text: notice } }] },
      ],
      properties: { leftOut },
    }),
    results: results.map((result) => {
      const { code, severity, message, help, file, line, column, endLine = line, endColumn } = result;
      return {
        ruleId: code,
        ruleIndex: codes.indexOf(code),
        level: LEVELS[severity],
        message: { text: plainText(help ? `${message}; ${help}` : message) },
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
}

/** Square brackets would make a link of a user's text, and braces a placeholder. */
function plainText(text: string): string {
  return text.replace(/\\*[[\]]/g, (run) => run.replace(/./g, '\\$&')).replace(/[{}]/g, '$&$&');
}

function uriOf(file: string): string {
  const path = relative('.', file);
  return path.startsWith(`..${sep}`) || isAbsolute(path)
    ? pathToFileURL(resolve(file)).href
    : path.split(sep).map(encodeURIComponent).join('/');
}
