import { realpathSync, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, relative, sep } from 'node:path';
import { findIn, type SourceOccurrence } from '../../../check/check.js';
import { applyDirectives } from '../../../check/directives.js';
import { loadReader } from '../../../check/documents/files/readers.js';
import type { DocumentFormat } from '../../../check/documents/read.js';
import { fixed } from '../../../check/fix.js';
import { anchorsLinkedIn } from '../../../check/headings.js';
import { replacementFor, spansOf } from '../../../check/replace.js';
import { isReadOnly, writeWhole } from '../../../common/files.js';
import { quote } from '../../../common/text.js';
import type { Terms } from '../../../resolve/term-rules.js';
import { formatOf, readText, type Text } from '../texts.js';
import { rulesFor, type CheckJob, type JobContext, type JobOutcome } from './job.js';
import { isOwnFile } from './own-files.js';
import { unifiedDiff } from './unified-diff.js';

// `--fix` runs before the jobs, so that they judge the files as it has left them.

/** A replacement can complete another term. A file that is still changing after this many passes for each job has rules that undo each other. */
const MAX_PASSES = 6;
/** Such a file is read by others in that character set, though all its bytes may be valid UTF-8. */
const DECLARES_OTHER_CHARSET = /\b(?:charset|encoding)=["']?(?!utf)\w/i;
/** These are written for programs. */
const PROGRAMS_TXT = /^(?:CMakeLists|robots|(?:app-)?ads|(?:requirements|constraints)(?:[-_.].*)?)\.txt$/i;

interface Target {
  readonly path: string;
  readonly file: Text;
  readonly format: DocumentFormat;
  /** The terms of each job that checks the file. */
  readonly rules: Terms[];
}

/** Any file can be checked as plain text, but only a `.txt` file is known to be prose. */
function proseFormatOf(path: string, as: DocumentFormat | undefined): DocumentFormat | undefined {
  const format = as ?? formatOf(path);
  return format !== 'text' || (formatOf(path) === 'text' && !PROGRAMS_TXT.test(basename(path))) ? format : undefined;
}

/** The files that may be rewritten, each once however many names it has, and the anchors that any file links to. */
async function survey(jobs: readonly CheckJob[], context: JobContext) {
  const targets = new Map<string, Target>();
  const anchors = new Set<string>();
  for (const { documents } of jobs) {
    if (!documents) continue;
    const { terms } = await rulesFor(documents.request, context);
    for (const { path } of documents.files) {
      const stats = await stat(path).catch(() => undefined);
      // A pipe can be read only once, and that is for the job.
      if (path === '-' || stats?.isFile() === false) continue;
      const file = await readText(path);
      for (const anchor of anchorsLinkedIn(file.text)) anchors.add(anchor);
      const format = proseFormatOf(path, context.flags.as);
      // A Word file is never rewritten.
      if (!format || file.placeOf || (await isOwnFile(path, file.text)) !== 'no') continue;
      await loadReader(format);
      const { dev, ino } = statSync(path, { bigint: true });
      const target = targets.get(`${dev} ${ino}`) ?? { path, file, format, rules: [] };
      target.rules.push(terms);
      targets.set(`${dev} ${ino}`, target);
    }
  }
  return { targets: targets.values(), anchors };
}

/**
 * Of the matches under each job's terms, those whose replacement suits all the jobs: none of them prohibits it, or has
 * another view of these words. The words of the rest are added to `disputed`.
 */
function agreed(
  found: readonly (readonly SourceOccurrence[])[],
  rules: readonly Terms[],
  source: string,
  disputed: Set<string>,
) {
  if (rules.length === 1) return found;
  const proposals = found.map((own, job) =>
    spansOf(own).map(({ start, end, whole }) => {
      const text = source.slice(start, end);
      const use = whole && replacementFor(whole, text, rules[job] as Terms);
      const suitsAll = whole && rules.every((terms) => replacementFor(whole, text, terms) === use);
      return { start, end, whole, text, use, suitsAll };
    }),
  );
  const inOrder = proposals.flat().sort((a, b) => a.start - b.start);
  for (const [index, one] of inOrder.entries())
    for (let next = index + 1; (inOrder[next]?.start ?? Infinity) < one.end; next += 1) {
      const other = inOrder[next] as typeof one;
      if (other.start !== one.start || other.end !== one.end || other.use !== one.use)
        one.suitsAll = other.suitsAll = false;
    }
  for (const { text, use, suitsAll } of inOrder) if (use !== undefined && !suitsAll) disputed.add(text);
  return proposals.map((own) => own.flatMap(({ whole, suitsAll }) => (whole && suitsAll ? [whole] : [])));
}

/** Undefined where the replacements never come to an end. */
function settled({ file, format, rules }: Target, anchors: ReadonlySet<string>) {
  let [source, count] = [file.text, 0];
  const isNarrow = DECLARES_OTHER_CHARSET.test(source.slice(0, 4096));
  const canHold = (text: string) => file.canHold(text) && !(isNarrow && /\P{ASCII}/u.test(text));
  for (let pass = 0; pass < MAX_PASSES * rules.length; pass += 1) {
    const countBefore = count;
    const readings = rules.map((terms) => findIn(terms, source, format, { isFile: true }));
    const visible = readings[0]?.visible;
    const found = readings.map((reading) => applyDirectives(reading.found, source, visible?.comments).kept);
    const disputed = new Set<string>();
    for (const [job, own] of agreed(found, rules, source, disputed).entries()) {
      const result = fixed(own, { source, format, visible, canHold, anchors }, rules[job] as Terms);
      [source, count] = [result.text, count + result.count];
      // The other jobs' matches have moved.
      if (result.count > 0) break;
    }
    if (count === countBefore) return { text: source, count, disputed };
  }
  return undefined;
}

/** Rewrites the files of the jobs, or with `--dry-run` gives the diff that would. */
export async function fixFiles(jobs: readonly CheckJob[], context: JobContext) {
  const { targets, anchors } = await survey(jobs, context);
  const changes: (Target & { text: string; count: number })[] = [];
  const warnings: string[] = [];
  for (const target of targets) {
    const { path } = target;
    const leave = (reason: string) => warnings.push(`--fix leaves ${quote(path, 300)} as it is, since ${reason}`);
    const result = settled(target, anchors);
    for (const words of result?.disputed ?? [])
      warnings.push(
        `--fix leaves ${quote(words)} in ${quote(path, 300)}, since the rules of that file's entries do not agree on a replacement`,
      );
    if (!result) leave('its replacements lead to each other');
    else if (result.count === 0) continue;
    else if (isReadOnly(path, statSync(path))) leave('it is read-only');
    else changes.push({ ...target, text: result.text, count: result.count });
  }
  const count = changes.reduce((sum, change) => sum + change.count, 0);
  const diffs: Uint8Array[] = [];
  // Files are written last, so that one which cannot be read leaves all as they were.
  for (const { path, file, text } of changes) {
    if (!context.flags.dryRun) await writeWhole(path, file.encode(text));
    else {
      // Neither `git apply` nor `patch` follows a symbolic link.
      const name = relative('.', realpathSync(path)).split(sep).join('/');
      diffs.push(await unifiedDiff(name, file.encode(file.text), file.encode(text)));
    }
  }
  const outcome: JobOutcome = { warnings, fixed: context.flags.dryRun ? 0 : count };
  return { outcome, preview: context.flags.dryRun ? { count, diff: Buffer.concat(diffs) } : undefined };
}
