import type { Query as Syntax } from 'sparqljs';
import { lazyAsync, unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { scheduleIn, scheduleIri } from '../../load/derive/window-triples.js';
import { readMoment } from '../../load/payloads/dates.js';
import type { ContextsMet } from '../../rules/scope/conditions.js';
import type { Fit } from '../../rules/scope/fit.js';
import { isRunning } from '../../rules/scope/weekly.js';
import { toSparql } from '../store/sparql-text.js';
import type { Answer, Binding, Query } from '../store/store.js';
import { bind, type Arguments } from './bind.js';
import { Catalogue, type SavedQuery } from './catalogue.js';
import { Directory } from './directory.js';
import { momentFor, requestIn, termsFor, valuesFor, type Parameters } from './parameters.js';
import { PROLOGUE, checked, irisIn, namesGraphs, parseQuery } from './parse.js';
import { fillTables, type Tables } from './tables.js';

/** The columns of select-context on which a tie is an error, if a further facet would settle it. */
const RANK = ['matched', 'audience', 'unasked', 'precedence', 'regionBreadth'];

/** A request as the matcher sees it. */
export interface MatchedRequest {
  /** The category that a named context lends to the request. */
  readonly lentCategory: string | undefined;
  /** The categories that it names (`own`), that have a code `above` its own, or that it leaves `unsettled`. */
  readonly categories: readonly (readonly [category: string, stands: 'own' | 'above' | 'unsettled'])[];
  fits(contexts?: ContextsMet): (readonly [condition: string, fit: Fit])[];
  /** Throws if these contexts tie in a way that a further facet would settle. */
  assertNoTie(contexts: readonly string[]): void;
  /** What `resolve` says of the same request. */
  warnings(): Promise<readonly string[]>;
}

type Values = Map<string, string>;
type RequestMatcher = (request: Readonly<Record<string, unknown>>) => Promise<MatchedRequest>;

export interface DatasetChoice {
  /** The files as a plain dataset, in place of the merged graph with its derived triples. */
  readonly stated?: boolean | undefined;
}

/** What decides where a query runs, and which overrides it sees. */
export interface Purpose extends DatasetChoice {
  /** The moment that it was asked about, unless that is the present. */
  readonly at?: number | undefined;
  readonly isBuiltIn: boolean;
  /** The IRIs that it names. */
  readonly iris: ReadonlySet<string>;
  /** It has a GRAPH or a FROM. */
  readonly namesGraphs: boolean;
}

/** Runs saved and ad-hoc queries on one store. */
export class Runner {
  constructor(
    private readonly store: { run(query: Query, purpose: Purpose): Promise<Answer> },
    readonly directory: Directory,
    readonly catalogue: Catalogue,
    private readonly allowHosts: readonly string[],
    private readonly match: RequestMatcher,
  ) {}

  /**
   * Runs a query as it is written: no variable in it is a parameter. `isBuiltIn` is for our own text only, and `from`
   * takes the place of the query's own FROM and FROM NAMED.
   */
  async sparql(
    text: string,
    { isBuiltIn = false, stated, from }: DatasetChoice & { isBuiltIn?: boolean; from?: Syntax['from'] } = {},
  ): Promise<Answer> {
    const syntax = { ...parseQuery(text), ...(from && { from }) };
    return this.store.run(checked(syntax, from ? toSparql(syntax) : PROLOGUE + text, this.allowHosts), {
      isBuiltIn,
      stated,
      iris: irisIn(syntax),
      namesGraphs: namesGraphs(syntax),
    });
  }

  async run(saved: SavedQuery | string, parameters: Parameters = {}, { stated }: DatasetChoice = {}): Promise<Answer> {
    const query = typeof saved === 'string' ? await this.catalogue.get(saved) : saved;
    const values = valuesFor(query, parameters);
    const selects = query.metadata.context === 'selected' || query.tables.includes('layers');
    const at = momentFor(query, parameters);
    const isAboutRequest = selects || query.tables.includes('fits') || query.tables.includes('categories');
    if (stated && (query.isBuiltIn || isAboutRequest))
      throw new BrandgraphError(
        'bad-argument',
        `${quote(query.name)} reads derived triples, which the stated data lacks; leave out \`--stated\` (the option \`stated\`)`,
      );
    if (!isAboutRequest) return this.runWith(query, values, { at, stated });

    const request = await this.match({ ...requestIn(values), ...(at === undefined && { at: undefined }) });
    if (request.lentCategory) values.set('category', request.lentCategory);
    const ranked = selects ? await this.step('select-context', values, request) : [];
    const context = selects ? (values.get('context') ?? selectedIn(ranked, request)) : undefined;
    if (context) values.set('context', context);
    const standIn = standInOf(ranked);
    const layers = query.tables.includes('layers') ? await this.layers(values, request, standIn) : undefined;
    const giving = (nothing: boolean) => layers?.filter(([, gives]) => (gives === 'nothing') === nothing) ?? [];
    const [sure = [], open = []] = [false, true].map((nothing) => giving(nothing).map(([layer]) => layer));
    const answer = await this.runWith(
      query,
      values,
      { at },
      {
        fits: request.fits(layers && { hasSelected: context !== undefined, sure, open }),
        categories: request.categories,
        layers: giving(false),
        standIn,
      },
    );
    const warnings = unique([...(await request.warnings()), ...(answer.warnings ?? [])]);
    return warnings.length > 0 ? { ...answer, warnings } : answer;
  }

  async select(name: string, parameters?: Parameters): Promise<readonly Binding[]> {
    return rowsOf(await this.run(name, parameters));
  }

  private async runWith(
    query: SavedQuery,
    values: Values,
    asked: Pick<Purpose, 'at' | 'stated'>,
    tables?: Tables,
  ): Promise<Answer> {
    const terms = await termsFor(query, values, this.directory);
    if (query.tables.includes('schedules'))
      tables = { ...tables, schedules: await this.running(readMoment(values.get('at'))) };
    return this.store.run(this.prepare(query, terms, tables), {
      ...asked,
      isBuiltIn: query.isBuiltIn,
      iris: query.iris,
      namesGraphs: !query.isBuiltIn && namesGraphs(query.syntax),
    });
  }

  private readonly schedules = lazyAsync(async () =>
    rowsOf(await this.sparql('SELECT ?schedule { ?schedule bg:hours ?hours }', { isBuiltIn: true })).map(
      ({ schedule }) => schedule?.value as string,
    ),
  );

  /** SPARQL knows no time zones, so the matcher says which weekly schedules are running. */
  private async running(at: number): Promise<Tables['schedules']> {
    const all = await this.schedules();
    if (all.length === 0) return undefined;
    return [scheduleIri(), ...all].flatMap((id) =>
      scheduleIn(id).every((one) => isRunning(one, at)) ? [[id, 'running']] : [],
    );
  }

  private prepare(query: SavedQuery, terms: Arguments, tables: Tables | undefined): Query {
    const { syntax, text } =
      terms.size > 0 || tables
        ? bind(tables ? fillTables(query.syntax, tables) : query.syntax, terms)
        : { syntax: query.syntax, text: PROLOGUE + query.text };
    return checked(syntax, text, this.allowHosts, query.isBuiltIn);
  }

  private async step(
    name: string,
    values: Values,
    request: MatchedRequest,
    tables?: Tables,
  ): Promise<readonly Binding[]> {
    return rowsOf(
      await this.runWith(
        await this.catalogue.get(name),
        values,
        {},
        { ...tables, fits: request.fits(), categories: request.categories },
      ),
    );
  }

  private async layers(
    values: Values,
    request: MatchedRequest,
    standIn: Tables['standIn'],
  ): Promise<(readonly [string, string])[]> {
    const rows = await this.step('request-layers', values, request, { standIn });
    return rows.map(({ layer, gives }) => [layer?.value as string, gives?.value as string]);
  }
}

/** The first row of select-context. */
function selectedIn(rows: readonly Binding[], request: MatchedRequest): string | undefined {
  const close = rows
    .filter((row) => RANK.every((column) => row[column]?.value === rows[0]?.[column]?.value))
    .map(({ context }) => context?.value as string);
  request.assertNoTie(close);
  return close[0];
}

/** The first row of select-context that can stand in for a selected context with no verbal voice. */
function standInOf(rows: readonly Binding[]): Tables['standIn'] {
  const first = rows.find(({ standsIn }) => standsIn?.value === 'verbal');
  return first ? [[first.context?.value as string, 'verbal']] : [];
}

function rowsOf(answer: Answer): readonly Binding[] {
  return answer.type === 'select' ? answer.bindings : [];
}
