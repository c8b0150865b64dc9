import { SEVERITIES } from '../../../common/codes.js';
import { count, printable } from '../../../common/text.js';
import type { Finding, ValidationReport } from '../../../validate/findings.js';
import { lastSegment } from '../../../load/vocabulary/namespaces.js';
import { html, type Content, type Html } from './markup.js';
import { badge, capitalised, figures, nodeLink, notice, rest, type Display, type Frame } from './parts.js';

export const CONFORMANCE: Frame = { id: 'conformance', title: 'Conformance', half: true };

const LABELS = { violation: 'Violations', warning: 'Warnings', info: 'Info' };

export function verdict({ passed, checked, files, skipped }: ValidationReport): Html {
  const others = skipped.length > 0 && `; ${count(skipped.length, 'other file')} skipped`;
  return html`<p class="verdict">
    ${passed ? badge('Passed', 'good') : badge('Failed', 'bad')}
    <span>${count(checked, 'node')} checked in ${count(files.length, 'file')}${others}</span>
  </p>`;
}

export function conformance(report: ValidationReport, { link }: Display): Html {
  const counts = SEVERITIES.map(
    (severity) => [LABELS[severity], report.counts[severity], link?.('findings', { severity })] as const,
  );
  return html`${figures(counts)}${verdict(report)}`;
}

/** The source line, with the word at the finding's column marked. */
function excerptOf({ line, excerpt: { text, column } }: Finding): Html {
  const after = text.slice(column - 1);
  const [word = ''] = /^(?:"(?:[^"\\]|\\.)*"|[^\s,]+)/.exec(after) ?? [];
  const [before, behind] = [text.slice(0, column - 1).trimStart(), after.slice(word.length)].map(printable);
  // prettier-ignore
  return html`<pre class="excerpt"><span class="line">${line}</span><code>${before}${word && html`<mark>${printable(word)}</mark>`}${behind}</code></pre>`;
}

/** A message, with what it has in backticks as code. */
export function prose(message: string): Html {
  return html`${message.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html`<code>${part}</code>` : part))}`;
}

export function warningList(warnings: readonly string[]): Content {
  return warnings.map((warning) => notice('warn', prose(capitalised(warning))));
}

function findingItem(finding: Finding, display: Display): Html {
  const { severity, code, message, help, node, file, line, column, excerpt } = finding;
  const subject = node && display.link && nodeLink(display, node, lastSegment(node));
  return html`<li>
    <p class="where">${badge(severity)} <b>${file}:${line}:${column}</b> ${subject} <span>${code}</span></p>
    <p>${prose(message)}</p>
    ${excerpt.text.trim() && excerptOf(finding)} ${help && html`<p class="note">Help: ${prose(help)}</p>`}
  </li>`;
}

/** The most severe first, and then in the order of the files. */
export function findingList(findings: readonly Finding[], display: Display): Html {
  const sorted = SEVERITIES.flatMap((severity) => findings.filter((finding) => finding.severity === severity));
  return html`<ol class="findings">
      ${sorted.slice(0, display.limit).map((finding) => findingItem(finding, display))}
    </ol>
    ${rest(sorted.length, display, 'findings')}`;
}
