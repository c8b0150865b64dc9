import { isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Severity } from '../../common/codes.js';
import { unique } from '../../common/collections.js';
import { toJson } from '../../common/text.js';
import { version } from '../../common/version.js';

interface SarifResult {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly help?: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

type SarifRules = Readonly<Record<string, readonly [severity: Severity, meaning: string, fix: string]>>;

const LEVELS = { violation: 'error', warning: 'warning', info: 'note' } as const;

/** SARIF 2.1.0. Paths below the working folder are relative, which is what code-scanning services match on. */
export function toSarif(results: readonly SarifResult[], known: SarifRules): string {
  const codes = unique(results.map(({ code }) => code));
  const rules = codes.map((id) => {
    const rule = Object.hasOwn(known, id) ? known[id] : undefined;
    return rule
      ? {
          id,
          shortDescription: { text: rule[1] },
          help: { text: rule[2] },
          defaultConfiguration: { level: LEVELS[rule[0]] },
        }
      : { id };
  });
  const run = {
    tool: { driver: { name: 'brandgraph', version: version(), rules } },
    columnKind: 'utf16CodeUnits',
    results: results.map(({ code, severity, message, help, file, line, column }) => ({
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: LEVELS[severity],
      message: { text: plainText(help ? `${message}; ${help}` : message) },
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: uriOf(file) },
            region: { startLine: line, startColumn: column },
          },
        },
      ],
    })),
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
