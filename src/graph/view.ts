import type { ActiveOverrides } from '../automation/active.js';
import { deepFreeze, lazy } from '../common/collections.js';
import type { Catalogue } from '../query/catalogue.js';
import { Directory } from '../query/directory.js';
import { Runner } from '../query/runner.js';
import { Resolver } from '../runtime/resolver.js';
import type { BrandConfig, BrandGraph, BrandRequest } from '../runtime/types.js';
import type { ValidationReport } from '../validate/findings.js';
import type { ValidateOptions } from '../validate/validate.js';
import type { Edition } from './edition.js';

/** What stays the same from one revision to the next. */
export interface Surroundings {
  readonly catalogue: Catalogue;
  readonly allowHosts: readonly string[];
  readonly overrides: () => ActiveOverrides;
  /** What every resolution should warn of, such as a store that cannot be reached. */
  readonly warning: () => string | undefined;
}

/** All that can be asked of one revision. Answers from one view never mix revisions. */
export class View {
  readonly runner: Runner;
  readonly resolver = lazy(() => new Resolver(this.runner.directory, this.revision));
  private users = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly edition: Edition,
    private readonly surroundings: Surroundings,
  ) {
    const { store, lookups = store } = edition;
    const { catalogue, allowHosts, overrides } = surroundings;
    this.runner = new Runner(
      { run: (query) => store.run({ ...query, overlay: overrides().overlay }) },
      new Directory(lookups),
      catalogue,
      allowHosts,
    );
  }

  get revision(): string {
    return this.edition.revision;
  }

  validate(options: ValidateOptions = {}): Promise<ValidationReport> {
    return this.edition.validate(options);
  }

  /** Without `withContext`, not even a catch-all context is selected. */
  resolve(request: BrandRequest, withContext = true): Promise<BrandConfig> {
    const config = this.resolver().resolve(request, this.surroundings.overrides().byRule, withContext);
    const warning = this.surroundings.warning();
    return warning === undefined
      ? config
      : config.then((found) => deepFreeze({ ...found, warnings: [...found.warnings, warning] }));
  }

  brand(name: string | undefined): Promise<BrandGraph> {
    return this.resolver().brand(name);
  }

  async use<T>(work: (view: View) => Promise<T>): Promise<T> {
    this.users += 1;
    try {
      return await work(this);
    } finally {
      this.users -= 1;
      if (this.users === 0) this.onIdle?.();
    }
  }

  /** Waits for the work that is under way. */
  async close(): Promise<void> {
    if (this.users > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
    await Promise.all([this.edition.store.close(), this.edition.lookups?.close()]);
  }
}
