import { statSync, unwatchFile, watchFile, type Stats } from 'node:fs';
import { basename } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { causeOf } from '../../common/errors.js';
import { count, quote } from '../../common/text.js';
import type { LoadedGraph } from '../../graph/graph.js';
import { IGNORED_FOLDERS, formatOf, isTestFile } from '../../load/read/files/inputs.js';
import type { Finding, ValidationReport } from '../../validate/findings.js';
import type { Log } from './log.js';
import { Loader } from './workers/loader.js';
import type { Settings } from './workers/protocol.js';

/** An editor's save is often several writes. */
const SETTLE_MS = 50;
const POLL_MS = 1000;

/** The violations of `next` that `current` does not have. Lines move, so they play no part. */
function addedViolations(current: ValidationReport, next: ValidationReport): Finding[] {
  const keyOf = ({ code, node, message }: Finding) =>
    `${code} ${node?.replace(/^urn:brandgraph:blank:.*/, '')} ${message}`;
  const violations = ({ findings }: ValidationReport) => findings.filter(({ severity }) => severity === 'violation');
  const known = new Map<string, number>();
  for (const key of violations(current).map(keyOf)) known.set(key, (known.get(key) ?? 0) + 1);
  return violations(next).filter((finding) => {
    const left = known.get(keyOf(finding)) ?? 0;
    known.set(keyOf(finding), left - 1);
    return left <= 0;
  });
}

function assertNoWorse(current: ValidationReport, next: ValidationReport): void {
  const served = new Set(current.files);
  const spoilt = next.skipped.find((file) => served.has(file));
  if (spoilt !== undefined)
    throw new Error(`${quote(spoilt, 300)} no longer holds Brando data; mend it, or delete it to drop what it said`);
  const added = addedViolations(current, next);
  const [first] = added;
  if (first)
    throw new Error(
      `the change adds ${count(added.length, 'violation')}: ${first.file}:${first.line}:${first.column}: ${first.message}`,
    );
}

/** A stamp that changes when one of the files does. There is none for a folder, whose files can change unnoticed. */
function stampOf(paths: readonly string[]): string | undefined {
  try {
    const all = paths.map((path) => statSync(path));
    return all.every((one) => one.isFile()) ? all.map((one) => [one.ino, one.ctimeMs, one.size]).join() : undefined;
  } catch {
    return undefined;
  }
}

/** Reloads the graph when its files change, and keeps the last good one when the new one is worse. */
export class Watcher {
  private reloadProblem: string | undefined;
  /** The project file is read once, at the start. */
  private projectProblem: string | undefined;
  private readonly projectFile: string | undefined;
  /** The first load uses this loader too, so that a reload finds the unchanged files already parsed. */
  readonly loader: Loader;
  private readonly stopping = new AbortController();
  private readonly watched: string[];
  private files: FSWatcher;
  private timer: NodeJS.Timeout | undefined;
  private reloading: Promise<void> | undefined;
  private isDirty = false;
  private loadedStamp: string | undefined;
  private graph: LoadedGraph | undefined;

  /** Watching starts before the first load, so that no save is missed. */
  constructor(
    paths: readonly string[],
    settings: Settings,
    timeoutMs: number,
    private readonly log: Log,
  ) {
    this.loader = new Loader(paths, settings, timeoutMs, true);
    this.watched = [...paths, ...settings.vocab, ...(settings.taxonomy ?? []), ...(settings.shapes ?? [])].filter(
      (path) => !isTestFile(path),
    );
    this.files = this.open();
    for (const path of this.watched) watchFile(path, { interval: POLL_MS, persistent: false }, this.onStatus);
    this.projectFile = settings.projectFile;
    if (this.projectFile) watchFile(this.projectFile, { interval: POLL_MS, persistent: false }, this.onProjectChange);
  }

  /** Why the files on disk are not what is being served. */
  get problem(): string | undefined {
    return this.reloadProblem ?? this.projectProblem;
  }

  private readonly onProjectChange = (): void => {
    this.projectProblem = 'the project file has changed; restart to apply it';
    this.log.write({ event: 'warning', message: this.projectProblem });
  };

  private open(): FSWatcher {
    return watch(this.watched, { ignoreInitial: true, ignored: (path) => IGNORED_FOLDERS.has(basename(path)) })
      .on('all', (event, path) => {
        if (isTestFile(path) && !event.endsWith('Dir')) return;
        const isGiven = this.watched.some((given) => basename(given) === basename(path));
        if (isGiven || formatOf(path) || event.endsWith('Dir')) this.changed();
      })
      .on('error', (error) => (this.reloadProblem = `cannot watch the files: ${causeOf(error)}`));
  }

  /** A watch stays with the file or folder that it found, so one that is replaced, as in a deployment, needs a new one. */
  private readonly onStatus = (now: Stats, before: Stats): void => {
    if (now.ino === before.ino && now.birthtimeMs === before.birthtimeMs) return;
    void this.files.close();
    this.files = this.open().once('ready', () => {
      // The old watch may have seen this save already.
      if (!this.loadedStamp || this.loadedStamp !== stampOf(this.watched)) this.changed();
    });
  };

  private changed(): void {
    this.isDirty = true;
    this.schedule();
  }

  ready(): Promise<void> {
    return new Promise((resolve) => this.files.once('ready', resolve));
  }

  feed(graph: LoadedGraph): void {
    this.graph = graph;
    this.schedule();
  }

  private schedule(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (this.reloading || !this.isDirty || !this.graph || this.stopping.signal.aborted) return;
      this.isDirty = false;
      this.loadedStamp = stampOf(this.watched);
      this.reloading = this.reload(this.graph).finally(() => {
        this.reloading = undefined;
        this.schedule();
      });
    }, SETTLE_MS).unref();
  }

  private async reload(graph: LoadedGraph): Promise<void> {
    try {
      const loaded = await this.loader.load();
      assertNoWorse(await graph.validate(), loaded.report);
      await graph.swap(this.loader.accept(loaded));
      this.reloadProblem = undefined;
      for (const message of loaded.warnings) this.log.write({ event: 'warning', message });
      this.log.write({ event: 'reloaded', revision: loaded.revision });
    } catch (error) {
      if (this.stopping.signal.aborted) return;
      this.reloadProblem = causeOf(error);
      this.log.write({ event: 'reload-refused', revision: graph.revision, cause: this.reloadProblem });
    }
  }

  async close(): Promise<void> {
    this.stopping.abort();
    for (const path of this.watched) unwatchFile(path, this.onStatus);
    if (this.projectFile) unwatchFile(this.projectFile, this.onProjectChange);
    await Promise.all([this.files.close(), this.loader.close()]);
    await this.reloading;
  }
}
