import { dirname, isAbsolute, join } from 'node:path';
import { memoize, unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { count, listOf, quote } from '../../common/text.js';
import { readDate, readMoment } from '../../load/payloads/dates.js';
import { compile, type SavedQuery } from '../../sparql/query/catalogue.js';
import { pickBrand } from '../../sparql/query/request.js';
import { Runner } from '../../sparql/query/runner.js';
import { blankSituation, type Condition } from '../../rules/scope/conditions.js';
import { lend } from '../../rules/selection/contexts.js';
import { doubtfulValues } from '../../resolve/doubts.js';
import { REQUEST_FLAGS } from '../../rules/request-fields.js';
import { readRequest, type Asked } from '../../resolve/request.js';
import type { BrandConfig, BrandRequest } from '../../resolve/types.js';
import { toRow } from '../../sparql/query/results.js';
import { isError } from '../../rules/text/severity.js';
import { isRequiring } from '../../rules/text/terms.js';
import { checkText } from '../../check/check.js';
import { messageOf } from '../../check/diagnostics.js';
import { brando, gs1, lastSegment } from '../../load/vocabulary/namespaces.js';
import { claimsOf, type Claim, type Judging } from './claims.js';
import { InForce } from './in-force.js';
import { ALL, NONE, type RequestSet } from './sets.js';
import type { NodeClass } from './node-classes.js';
import { readSide } from './side.js';
import { Space, type NodeAxis } from './space.js';
import { subjectsOf } from './subjects.js';
import type { BrandTest } from './test-files.js';
import { TextRules, inLanguage, languagesOf, witnessIn, type RequestLanguage } from './text-rules.js';
import type { AnalysisOptions, TestReport, TestResult } from './types.js';
import { inWords } from './words.js';

/** What the tests run against. */
export interface Testable {
  readonly runner: Runner;
  resolve(request: BrandRequest): Promise<BrandConfig>;
  /** The query in a file that a test file names. */
  queryIn(path: string): Promise<SavedQuery>;
}

type TestVerdict = Pick<TestResult, 'passed' | 'message' | 'counterexample' | 'warnings'> & {
  readonly claims?: readonly Claim[];
};

const failed = (message: string, counterexample: BrandRequest | null = null): TestVerdict => ({
  passed: false,
  message,
  counterexample,
});

async function runQuery(
  { query = '', params, expect, file }: BrandTest,
  graph: Testable,
  at: string,
): Promise<TestVerdict> {
  const saved = /^[^{\n]*\.(?:rq|sparql)$/i.test(query)
    ? await graph.queryIn(isAbsolute(query) ? query : join(dirname(file), query))
    : /[\s{<]/.test(query)
      ? await compile('the query', query, 'query')
      : await graph.runner.catalogue.get(query);
  const answer = await graph.runner.run(
    saved,
    saved.parameters.some(({ name }) => name === 'at') ? { at, ...params } : params,
  );
  const key = answer.type === 'ask' ? 'answer' : 'rows';
  if (Object.keys(expect).join() !== key) throw new BrandgraphError('bad-test', `of this query, expect ${quote(key)}`);
  if (answer.type === 'ask')
    return {
      passed: answer.boolean === expect.answer,
      message: `the answer is ${answer.boolean}`,
      counterexample: null,
    };
  const rows = answer.type === 'select' ? answer.bindings.map(toRow) : answer.triples;
  const got = `the query gives ${count(rows.length, 'row')}`;
  if (rows.length === expect.rows) return { passed: true, message: got, counterexample: null };
  return failed(`${got}, not ${expect.rows}${rows[0] ? `; the first is ${quote(JSON.stringify(rows[0]), 400)}` : ''}`);
}

async function runRequest(test: BrandTest, graph: Testable, at: string): Promise<TestVerdict> {
  const request = { ...test.request, at: test.request?.at ?? at };
  const { directory } = graph.runner;
  const claims = await claimsOf(
    test,
    await readSide(directory, pickBrand(await directory.brands(), readRequest(request).brand).id),
  );
  try {
    const config = await graph.resolve(request);
    const failures = claims.filter((claim) => !claim.holdsIn(config)).map(({ failure }) => failure);
    const errors = test.expect.passed ? checkText(config, test.text ?? '').matches.filter(isError) : [];
    const found = unique(errors.flatMap((match) => (isRequiring(match) ? [] : quote(match.term))));
    const message = [
      failures.length > 0 ? listOf(failures, 'and') : 'it holds for the request',
      ...(failures.length > 0 && test.expect.context !== undefined
        ? [`the voice comes from ${config.context ? quote(lastSegment(config.context.id)) : 'the brand'}`]
        : []),
      ...(found.length > 0 ? [`it has ${listOf(found, 'and', 5)}`] : []),
      ...errors.filter(isRequiring).map(messageOf),
      ...config.warnings,
    ].join('; ');
    const counterexample = failures.length > 0 ? request : null;
    const doubts = config.warnings.length > 0 && { warnings: config.warnings };
    return { passed: failures.length === 0, message, counterexample, ...doubts, claims };
  } catch (error) {
    const isRefusal =
      error instanceof BrandgraphError &&
      ['ambiguous-context', 'inactive-context', 'unsettled-request'].includes(error.code);
    if (isRefusal) return { ...failed(error.message, request), claims };
    throw error;
  }
}

/** The complete requests that have the values asked for, or narrower ones, and that may lie within each of `bounds`. */
function requestsWithin(space: Space, asked: Asked, bounds: readonly Condition[]): RequestSet {
  const { sets, context, category, product } = space;
  const stating = (axis: NodeAxis) => sets.minus(ALL, space.without(axis));
  const facets = [...asked.facets].map(([facet, value]) => {
    const fits = space.fits({ id: 0, facet, values: [value] }, 0);
    return sets.or([fits.get('equal') ?? NONE, fits.get('within') ?? NONE]);
  });
  const [hasCategory, hasProduct] = [asked.category !== undefined, (asked.gtin ?? asked.product) !== undefined];
  // The classes of `category` are the one asked for and those within it.
  const ownOf = ({ meanings }: NodeClass) => meanings[0]?.own ?? [];
  const named = new Set(category.classes.flatMap(ownOf));
  const inCategory = space.where(
    product,
    (index) => index === 0 || ownOf(product.classes[index] as NodeClass).some((one) => named.has(one)),
  );
  return sets.and(
    space.complete,
    ...facets,
    ...bounds.map((bound) =>
      sets.or([...space.fits(bound, 0)].flatMap(([fit, set]) => (fit === 'differs' || fit === 'unstated' ? [] : set))),
    ),
    asked.context === undefined ? space.without(context) : stating(context),
    hasCategory
      ? stating(category)
      : hasProduct
        ? space.without(category)
        : sets.or([space.without(category), space.without(product)]),
    hasProduct ? stating(product) : hasCategory ? inCategory : ALL,
  );
}

/** The failure of a claim, in the first language in which some request goes against it. */
function refutation(
  claim: Claim,
  space: Space,
  judging: Omit<Judging, 'language'>,
  languages: readonly RequestLanguage[],
): TestVerdict | undefined {
  const { sets, inForce } = judging;
  const against = memoize((language: string | undefined) =>
    sets.minus(inForce.answered(), claim.holdsFor({ ...judging, language })),
  );
  const failing = languages.filter(({ tag, set }) => sets.and(against(tag), set) !== NONE);
  const [first] = failing;
  if (!first) return undefined;
  const all = sets.or(failing.map(({ tag, set }) => sets.and(against(tag), set)));
  const isInAll = languages.every(({ tag, set }) => sets.minus(sets.and(all, set), against(tag)) === NONE);
  return failed(
    `${claim.failure}${isInAll ? '' : inLanguage(first)} for ${quote(lastSegment(space.brand))}: ${inWords(space, all)}`,
    isInAll ? space.witness(all) : witnessIn(space, sets.and(against(first.tag), first.set), first),
  );
}

async function runFor(
  test: BrandTest,
  { runner: { directory } }: Testable,
  at: string,
  budget: number | undefined,
): Promise<TestVerdict> {
  const { from, until, ...fields } = test.for ?? {};
  const given = readRequest(fields);
  const flag = REQUEST_FLAGS.find((name) => given[name]);
  if (flag) throw new BrandgraphError('bad-test', `${quote(flag)} goes with \`request\``);
  if (fields.at && (from ?? until)) throw new BrandgraphError('bad-test', 'give `at`, or `from` and `until`');
  const end = until === undefined ? undefined : readDate(until);
  if (end && 'error' in end) throw new BrandgraphError('bad-test', end.error);
  const span = fields.at
    ? { from: given.at, through: given.at }
    : { from: readMoment(from ?? at, 'from'), through: end?.last };

  if (span.through !== undefined && span.through < span.from)
    throw new BrandgraphError(
      'bad-test',
      `\`until\` is before ${from ? '`from`' : 'now'}, so the test covers no request`,
    );

  const brands = await directory.brands();
  const claims: Claim[] = [];
  let failure: TestVerdict | undefined;
  for (const { id } of given.brand === undefined && brands.length > 0 ? brands : [pickBrand(brands, given.brand)]) {
    const side = await readSide(directory, id);
    const { model } = side;
    const [doubt] = doubtfulValues(given.facets, model.statedValues());
    if (doubt) throw new BrandgraphError('bad-test', doubt);
    const named = given.context === undefined ? undefined : model.contextCalled(given.context);
    const lent = named && lend(named.facts, { ...blankSituation(id), facets: given.facets });
    const asked: Asked = { ...given, facets: new Map(lent?.facets ?? given.facets) };
    if ((asked.gtin ?? asked.product) === undefined) asked.category ??= lent?.categories[0];
    if (asked.category !== undefined) model.categoryIndex.called(asked.category);
    if (asked.product !== undefined)
      asked.product = (await directory.named(asked.product, gs1('Product'), 'product')).id;

    const own = await claimsOf(test, side);
    claims.push(...own);
    if (failure) continue;
    const space = await Space.of([side], { ...span, asked, budget });
    const hasProduct = (asked.category ?? asked.gtin ?? asked.product) !== undefined;
    const isBounded = (facet: string) =>
      facet === 'category' || facet === 'product' ? !hasProduct && lent?.[`${facet}Bounds`] : lent?.bounds?.has(facet);
    const bounds = named?.facts.conditions?.filter(({ facet }) => isBounded(facet)) ?? [];
    const inForce = new InForce(
      space,
      0,
      space.time.classes.length > 0
        ? space.sets.and(requestsWithin(space, asked, bounds), space.during(named?.facts.windows))
        : NONE,
    );
    if (inForce.answered() === NONE)
      failure = failed(`no request to ${quote(lastSegment(id))} within this gets an answer`);
    const subjects = [...subjectsOf(side, space.sets.spend).values()];
    const judging = { inForce, subjects, sets: space.sets, textRules: new TextRules(subjects) };
    const languages = languagesOf(space, judging.textRules.all, asked.facets.get('language'));
    for (const claim of own) failure ??= refutation(claim, space, judging, languages);
  }
  return { ...(failure ?? { passed: true, message: 'it holds for every request', counterexample: null }), claims };
}

export async function runTests(
  tests: readonly BrandTest[],
  graph: Testable,
  options: AnalysisOptions = {},
): Promise<TestReport> {
  const at = new Date(readMoment(options.at)).toISOString();
  const results: TestResult[] = [];
  const covered = new Set<string | undefined>();
  for (const test of tests) {
    const { name, file, line } = test;
    const run = test.query !== undefined ? runQuery : test.request ? runRequest : runFor;
    const {
      warnings,
      claims = [],
      passed,
      message,
      counterexample,
    } = await run(test, graph, at, options.budget).catch((error: unknown) => {
      if (!(error instanceof BrandgraphError)) throw error;
      const isOwnFault = ['bad-argument', 'unknown-name', 'ambiguous-name', 'bad-query', 'unreadable-input'].includes(
        error.code,
      );
      throw new BrandgraphError(isOwnFault ? 'bad-test' : error.code, `${file}:${line}: ${error.message}`, {
        cause: error,
      });
    });
    for (const { covers } of claims) covered.add(covers);
    results.push({ name, passed, message, counterexample, ...(warnings && { warnings }), file, line });
  }
  const uncovered = (await graph.runner.directory.ofClass(brando('Policy')))
    .filter(({ id, enforcedAs }) => enforcedAs === 'mandatory' && !covered.has(id))
    .map(({ id, label, file, line }) => ({ id, name: label, file, line }));
  return { passed: results.every(({ passed }) => passed), results, uncovered };
}
