import { listOf } from '../../../common/text.js';
import type { Overview } from '../gather.js';
import { CONFORMANCE, conformance, findingList, prose } from './findings.js';
import { html, styleElement } from './markup.js';
import { dayAndTime, empty, notice, panel, type Display } from './parts.js';

const WHOLE: Display = { limit: Infinity };

/** The overview and the findings as one file, with no script and nothing to load. */
export function renderDocument({ at, revision, validation, panels }: Overview, stylesheet: string): string {
  const sections = panels.map(({ panel: shown, data, failure = '' }) =>
    panel(
      shown,
      data ? shown.view(data, WHOLE) : notice('bad', prose(failure)),
      `From the saved ${shown.sources.length > 1 ? 'queries' : 'query'} ${listOf(shown.sources, 'and')}`,
    ),
  );
  const { findings } = validation;
  const found = findings.length > 0 ? findingList(findings, WHOLE) : empty('There are no findings.');
  return `${html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>Brand governance report</title>
        ${styleElement(stylesheet)}
      </head>
      <body>
        <main>
          <h1>Brand governance report</h1>
          <p class="lead">As of ${dayAndTime(at)}, revision ${revision}</p>
          <div class="panels">
            ${panel(CONFORMANCE, conformance(validation, WHOLE), 'From validation against the Brando shapes')}
            ${sections} ${panel({ id: 'findings', title: 'Findings' }, found)}
          </div>
        </main>
      </body>
    </html>`.toString()}\n`;
}
