import { LRUCache } from 'lru-cache';
import { unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { restoredGtin } from '../../load/read/tables/cells.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import type { Assortment } from '../../resolve/assortment.js';
import { readRequest } from '../../resolve/request.js';
import type { BrandConfig, BrandRequest } from '../../resolve/types.js';
import { WILDCARD, facetValue, isKnownValue } from '../../rules/scope/facets.js';
import { ROUNDED_GTIN, isRounded, toGtin14 } from '../../rules/scope/gtins.js';
import type { FeedCell, RequestCells, RowDoubt } from './items.js';
import { FeedRules } from './rules.js';

// From the cells of a row to the rules for it. A cell that cannot be used is a doubt, and the run's value stands in.

/** One revision of a graph. */
export interface RuleSource {
  /** The graph makes every request strict. */
  readonly isStrict: boolean;
  assortment(brand: string | undefined): Promise<Assortment>;
  /** Is strict only where the request says so. */
  resolve(request: BrandRequest): Promise<BrandConfig>;
}

/** `rules` is empty for a row with no brand. */
export interface RowRules {
  readonly rules: readonly FeedRules[];
  readonly doubts: readonly RowDoubt[];
}

/** What holds for all rows with the same request, whichever GTIN leads them to it. */
interface SharedRules extends RowRules {
  /** Some categories have rules, and nothing tells which of them the row is in. */
  readonly isUnplaced: boolean;
}

const MAX_KEPT = 5000;
const MAX_WARNINGS = 100;
/** The errors that a wrong value gives, unlike a store that fails. */
const isAboutValue = (error: unknown): error is BrandgraphError =>
  error instanceof BrandgraphError && ['bad-argument', 'unknown-name', 'ambiguous-name'].includes(error.code);
const partsOf = (value: string, separator: RegExp) => value.split(separator).flatMap((part) => part.trim() || []);
const stepsOf = (type: string) => partsOf(type, /[>,;|]/);
const orNone = <T>(values: readonly T[]): readonly (T | undefined)[] => (values.length > 0 ? values : [undefined]);

/** The GTINs of a row, one for each way in which the brand's rules can stand to them. */
function gtinsIn(cells: readonly FeedCell[], assortment: Assortment, doubts: RowDoubt[]): Map<string, string> {
  const byKey = new Map<string, string>();
  for (const { field, value } of cells) {
    const isList = /[,;|\n]/.test(value) && !isRounded(value) && !toGtin14(restoredGtin(value));
    for (const written of isList ? partsOf(value, /[,;|\n]/) : [value]) {
      const gtin = toGtin14(restoredGtin(written));
      const { key = '', doubt } = gtin
        ? assortment.gtin(gtin)
        : { doubt: isRounded(written) ? `${ROUNDED_GTIN.message}; ${ROUNDED_GTIN.help}` : 'is not a GTIN' };
      if (doubt) doubts.push({ about: 'gtin', field, message: `${quote(written)} ${doubt}` });
      if (gtin) byKey.set(key, gtin);
    }
  }
  return byKey;
}

function categoriesIn({ category = [], type = [] }: RequestCells, assortment: Assortment, doubts: RowDoubt[]) {
  if (!assortment.hasCategories) return [];
  const isKnown = (name: string) => !assortment.category(name).doubt;
  const names: string[] = [];
  for (const { field, value } of category) {
    const { isUsable, doubt } = assortment.category(value);
    // A name may have a comma in it, so the whole comes first.
    const parts = isUsable ? [value] : partsOf(value, /[,;|\n]/).filter(isKnown);
    names.push(...parts);
    const isList = !isUsable && parts.length > 0 && partsOf(value, /[,;|\n]/).every(isKnown);
    if (doubt && !isList) doubts.push({ about: 'category', field, message: doubt });
  }
  // A shop's own type is a path of its own making, of which any step may be the name of a category.
  for (const { value } of type) names.push(...(isKnown(value) ? [value] : stepsOf(value).filter(isKnown)));
  return unique(names);
}

/** A shop's type need not name a category, but a step that nearly names one whose rules the row lacks may be a slip. */
function slipsIn({ type = [] }: RequestCells, assortment: Assortment, rules: readonly FeedRules[]): RowDoubt[] {
  return type.flatMap(({ field, value }) =>
    stepsOf(value).flatMap((step): RowDoubt[] => {
      const meant = assortment.category(step).isUsable ? undefined : assortment.categoryNear(step);
      if (!meant || rules.some(({ categories }) => categories.includes(meant))) return [];
      return [{ about: 'category', field, message: `${quote(step)} names no category; did you mean ${quote(meant)}?` }];
    }),
  );
}

/** A value that is no known place or language may be a brand's own word, so it is tried beside the run's. */
function facetsIn(cells: RequestCells, facet: 'region' | 'language', doubts: RowDoubt[]) {
  const values = (cells[facet] ?? []).flatMap(({ field, value }) =>
    partsOf(value, /[,;|\n]/).flatMap((written) => {
      const normalised = facetValue(facet, written);
      if (normalised === WILDCARD) return [undefined];
      if (isKnownValue(facet, normalised)) return [written];
      doubts.push({ about: facet, field, message: `${quote(written)} is no known ${facet}` });
      return [undefined, written];
    }),
  );
  return orNone(unique(values));
}

function withoutCategory({ type = [] }: RequestCells): RowDoubt {
  const { field = '', value } = type[0] ?? {};
  const cause = value ? `${quote(value)} names no category` : 'it has no known category';
  return { about: 'category', field, message: `${cause}, so no category's rules were put to it` };
}

export class RowRequests {
  readonly isStrict: boolean;
  private readonly run: BrandRequest;
  private readonly brands = new LRUCache<string, Assortment | string>({ max: MAX_KEPT });
  private readonly answers = new LRUCache<string, SharedRules>({ max: MAX_KEPT });
  /** The fields of all limits that were in force for some row. */
  readonly limitedFields = new Set<string>();

  constructor(
    private readonly source: RuleSource,
    request: BrandRequest,
    private readonly forms: boolean | undefined,
    private readonly warnings: Set<string>,
  ) {
    // With its facets under their own names, so that a row's `region` replaces the run's `country`.
    const { facets, strict, ...named } = readRequest(request);
    this.run = { ...named, at: request.at, facets: Object.fromEntries(facets) };
    this.isStrict = source.isStrict || strict === true;
  }

  /** The brand, or why there is none. The run's own must exist if it is named. */
  private async brandCalled(name: string): Promise<Assortment | string> {
    const found = await this.source.assortment(name || this.run.brand).catch((error: unknown) => {
      if (!isAboutValue(error) || (!name && this.run.brand)) throw error;
      return error.code === 'unknown-name' ? `${quote(name)} is no brand of the graph` : error.message;
    });
    this.brands.set(name, found);
    return found;
  }

  async of(cells: RequestCells): Promise<RowRules> {
    const doubts: RowDoubt[] = [];
    const ofRun = this.brands.get('') ?? (await this.brandCalled(''));
    const { field = '', value: name = '' } = cells.brand?.[0] ?? {};
    let assortment = this.brands.get(name) ?? (await this.brandCalled(name));
    if (typeof assortment === 'string') {
      // A shop also sells the goods of others, and what it writes of those is still its own text.
      const outcome =
        typeof ofRun === 'string'
          ? 'the row was not checked; name the brand for such rows with `--brand`'
          : `the row was checked as ${quote(lastSegment(ofRun.brand))}`;
      doubts.push({ about: 'brand', field, message: `${name ? assortment : 'it has no brand'}, so ${outcome}` });
      if (typeof ofRun === 'string') return { rules: [], doubts };
      assortment = ofRun;
    }

    const ofGtins: RowDoubt[] = [];
    const gtins = gtinsIn(cells.gtin ?? [], assortment, ofGtins);
    let key = `${assortment.brand}\0${[...gtins.keys()].join('\0')}`;
    for (const role of ['category', 'type', 'region', 'language'] as const)
      for (const cell of cells[role] ?? []) key += `\0${role}\0${cell.field}\0${cell.value}`;
    let known = this.answers.get(key);
    if (!known) this.answers.set(key, (known = await this.answer(assortment, [...gtins.values()], cells)));
    // Where something is wrong with the GTIN, that already says why the row has no category.
    if (known.isUnplaced && ofGtins.length === 0) doubts.push(withoutCategory(cells));
    if (doubts.length + ofGtins.length === 0) return known;
    return { rules: known.rules, doubts: [...doubts, ...ofGtins, ...known.doubts] };
  }

  /** A row with several GTINs, categories or regions is held to the rules for each. */
  private async answer(assortment: Assortment, gtins: readonly string[], cells: RequestCells): Promise<SharedRules> {
    const doubts: RowDoubt[] = [];
    const categories = orNone(categoriesIn(cells, assortment, doubts));
    const [regions, languages] = [facetsIn(cells, 'region', doubts), facetsIn(cells, 'language', doubts)];
    const { run } = this;
    const requests = orNone(gtins).flatMap((gtin) =>
      categories.flatMap((category = run.category) =>
        regions.flatMap((region) =>
          languages.map((language) => ({
            ...run,
            brand: assortment.brand,
            category,
            ...(gtin && { gtin, product: undefined }),
            facets: { ...run.facets, ...(region && { region }), ...(language && { language }) },
          })),
        ),
      ),
    );
    const answers = (await Promise.all(requests.map((request) => this.resolve(request)))).flat();
    const rules = answers.map(({ config }) => new FeedRules(config, this.forms));
    for (const { limits } of rules) for (const { field } of limits) if (field) this.limitedFields.add(field);

    const isUnplaced = doubts.length === 0 && answers.every(({ config }) => config.explanation.categoriesLeftOut);
    if (!isUnplaced) doubts.push(...slipsIn(cells, assortment, rules));
    const namesGtin = (message: string) => gtins.some((gtin) => message.includes(gtin));
    // What the run's request leaves open for every row is one warning, unless it fails each of them.
    const ofRun = this.isStrict ? [] : await this.resolve({ ...run, brand: assortment.brand });
    const hasUnknownFacet = doubts.some(({ about }) => about !== 'category');
    for (const message of hasUnknownFacet ? [] : unique(answers.flatMap(({ unsettled }) => unsettled ?? [])))
      if (!namesGtin(message) && !ofRun.some(({ unsettled }) => unsettled === message))
        doubts.push({ about: 'request', field: '', message });

    const warnings = [...answers.flatMap(({ config }) => config.warnings), ...rules.flatMap((one) => one.warnings)];
    for (const warning of warnings) {
      const isSaidOfRow = namesGtin(warning) || doubts.some(({ message }) => message.includes(warning));
      if (!isSaidOfRow && this.warnings.size < MAX_WARNINGS) this.warnings.add(warning);
    }
    return { rules, doubts, isUnplaced };
  }

  /** `unsettled` is why a strict request would fail. */
  private async resolve(request: BrandRequest): Promise<{ config: BrandConfig; unsettled?: string }[]> {
    try {
      return [{ config: await this.source.resolve({ ...request, strict: true }) }];
    } catch (error) {
      if (!(error instanceof BrandgraphError)) throw error;
      // A check needs no voice, so where contexts tie for it the row is held to each of them.
      const inEach = async (contexts: readonly string[]) =>
        (await Promise.all(contexts.map((context) => this.resolve({ ...request, context })))).flat();
      if (error.contexts) return inEach(error.contexts);
      if (error.code !== 'unsettled-request') throw error;
      return this.source.resolve(request).then(
        (config) => [{ config, unsettled: error.message }],
        (tie: unknown) => {
          if (tie instanceof BrandgraphError && tie.contexts) return inEach(tie.contexts);
          throw tie;
        },
      );
    }
  }
}
