import { memoize } from '../collections.js';
import { pathInRepository } from '../repository-paths.js';
import { printable } from '../text.js';
import { fullMessage, lineAndColumn, shownSeverity, type Formatter } from './diagnostic.js';

const COMMANDS = { violation: 'error', warning: 'warning', info: 'notice' } as const;

/** A line end in a user's text would start a command of its own, and `:` or `,` would end a property. */
function command(name: string, properties: Record<string, string | number | undefined>, message: string): string {
  const written = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  return `${printable(`::${name} ${written.join(',')}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`)}\n`;
}

/** GitHub Actions' workflow commands. It marks only the first few of each level, so the run's warnings come first. */
export const toGithub: Formatter = ({ diagnostics, warnings }) => {
  const pathOf = memoize(pathInRepository);
  const marks = diagnostics
    .filter(({ outcome }) => outcome !== 'passed')
    .map((diagnostic) => {
      const { code, line, column, endLine = line, endColumn } = diagnostic;
      const file = pathOf(diagnostic.file);
      // GitHub takes columns only within one line.
      const extent = endLine === line ? { col: column, endColumn } : { endLine };
      return command(
        COMMANDS[shownSeverity(diagnostic)],
        { title: code, ...(file !== undefined && { file, line, ...extent }) },
        // The log shows the message without the properties, so the message names the place too.
        `${file ?? diagnostic.file}:${lineAndColumn(diagnostic)}: ${fullMessage(diagnostic)}`,
      );
    });
  return [...warnings.map((warning) => command('warning', { title: 'brandgraph' }, warning)), ...marks].join('');
};
