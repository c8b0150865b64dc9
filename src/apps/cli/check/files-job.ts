import { findIn, toMatches, type Match } from '../../../check/check.js';
import { diagnoseMatch } from '../../../check/diagnostics.js';
import { applyDirectives, withoutDirectives } from '../../../check/directives.js';
import { loadReader } from '../../../check/documents/files/readers.js';
import type { DocumentFormat } from '../../../check/documents/read.js';
import { unmetIn, withUnmet } from '../../../check/requirements.js';
import type { Diagnostic } from '../../../common/diagnostics/diagnostic.js';
import { BrandgraphError } from '../../../common/errors.js';
import { quote } from '../../../common/text.js';
import type { Terms } from '../../../resolve/term-rules.js';
import type { BrandRequest } from '../../../resolve/types.js';
import { formatOf, readText, type listTexts, type Text } from '../texts.js';
import { rulesFor, type CheckJob } from './job.js';
import { isOwnFile } from './own-files.js';

const REMARKS = {
  unparsed: 'does not parse, so all of it was checked as text',
  empty: 'has no translation or other text, so it was skipped',
};

/** Standard input may come from a model, so its comments switch nothing off. */
function checkFile(path: string, file: Text, [terms, required]: readonly [Terms, Terms], format: DocumentFormat) {
  const source = file.text;
  const { found, visible } = findIn(terms, source, format, { isFile: path !== '-' });
  const { kept, silenced } =
    path === '-' ? { kept: found, silenced: 0 } : applyDirectives(found, source, visible?.comments);
  const unmet =
    path === '-'
      ? { kept: unmetIn(required, source, format, visible), silenced: 0 }
      : applyDirectives(
          unmetIn(required, withoutDirectives(source), format, visible, { isFile: true }),
          source,
          visible?.comments,
        );
  const matches = toMatches(withUnmet(kept, unmet.kept), source);
  return { source, matches, silenced: silenced + unmet.silenced, remark: visible?.remark };
}

/** With `mustHaveText`, an empty input is refused. */
export function filesJob(
  listed: Awaited<ReturnType<typeof listTexts>>,
  request: BrandRequest,
  mustHaveText = false,
): CheckJob {
  const job: CheckJob = async (context) => {
    const { flags } = context;
    const rules = await rulesFor(request, context);
    const matches: (Match & { file: string; place?: string })[] = [];
    const diagnostics: Diagnostic[] = [];
    const files: string[] = [];
    const counts = { suppressed: 0 };
    const skipped = [...listed.skipped];
    const remarks: string[] = [];
    for (const { path, isFound } of listed.files) {
      const file = await readText(path);
      // Files that were meant to be checked may have been given as paths, which are read as the graph.
      if (mustHaveText && !file.text.trim())
        throw new BrandgraphError(
          'bad-argument',
          'standard input is empty, so nothing was checked; name the files to check with --file, or give --text',
        );
      if (isFound && (await isOwnFile(path, file.text)) === 'yes') {
        skipped.push(path);
        continue;
      }
      const format = file.placeOf ? 'docx' : (flags.as ?? formatOf(path) ?? 'text');
      await loadReader(format);
      const result = checkFile(path, file, [rules.terms, rules.required], format);
      const name = path === '-' ? '<stdin>' : path;
      if (result.remark && result.remark !== 'settings') remarks.push(`${quote(name, 300)} ${REMARKS[result.remark]}`);
      if ((result.remark === 'empty' || result.remark === 'settings') && path !== '-') {
        skipped.push(name);
        continue;
      }
      files.push(name);
      for (const match of result.matches) {
        // What the whole text lacks has no place.
        const place = match.text ? file.placeOf?.(match.line) : undefined;
        const diagnostic = diagnoseMatch(match, name, result.source, flags.failOn);
        matches.push({ ...match, file: name, ...(place && { place }) });
        diagnostics.push(place ? { ...diagnostic, message: `${diagnostic.message}; in ${place}` } : diagnostic);
      }
      counts.suppressed += result.silenced;
    }
    const outcome = rules.outcome();
    const warnings = [...(outcome.warnings ?? []), ...remarks];
    return { ...outcome, ...counts, warnings, skipped, matches, diagnostics, files };
  };
  return Object.assign(job, { documents: { files: listed.files, request } });
}
