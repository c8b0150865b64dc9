import { textOfRule } from '../../rules/text/terms.js';
import { memoize } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { formatAnswer } from '../../sparql/query/formats.js';
import { toRow, type Row } from '../../sparql/query/results.js';
import type { Runner } from '../../sparql/query/runner.js';
import type { BrandConfig, BrandGraph, BrandRequest } from '../../resolve/types.js';
import type { ValidationReport } from '../../validate/findings.js';
import { PANELS, dataFor, ownPanels, type Panel, type PanelData } from './html/overview.js';
import { toTable, type JsonResults } from './html/rows.js';

export interface Rules {
  readonly policies: readonly {
    readonly id: string;
    readonly name: string;
    readonly level: string | null;
    readonly enforcedAs: string;
  }[];
  readonly prohibited: readonly string[];
  readonly approved: readonly string[];
}

interface NamedItem {
  readonly id: string;
  readonly name: string;
}

export interface BrandReport extends NamedItem {
  /** What holds when a request selects no context. */
  readonly defaults: Rules;
  /** An inactive context has no rules. */
  readonly contexts: readonly (NamedItem & { readonly active: boolean } & Partial<Rules>)[];
  readonly categories: readonly (NamedItem & Rules)[];
  /** The policies that are attached only to products which its categories hold. */
  readonly productPolicies: Rules['policies'];
}

export interface GovernanceReport {
  readonly at: string;
  readonly revision: string;
  readonly conformance: ValidationReport;
  readonly riskTags: readonly Row[];
  readonly brands: readonly BrandReport[];
}

interface Reportable {
  readonly revision: string;
  readonly runner: Runner;
  validate(): Promise<ValidationReport>;
  brand(name: string): Promise<BrandGraph>;
  resolveAsGiven(request: BrandRequest, withContext?: boolean): Promise<BrandConfig>;
}

function rulesOf({ policies, vocabulary }: BrandConfig): Rules {
  return {
    policies: policies.map(({ id, name = id, enforcementLevel = null, enforcedAs }) => ({
      id,
      name,
      level: enforcementLevel,
      enforcedAs,
    })),
    prohibited: vocabulary.prohibited.map(textOfRule),
    approved: vocabulary.approved.map(({ term }) => term),
  };
}

export async function gatherReport(graph: Reportable, at: string): Promise<GovernanceReport> {
  const brands: BrandReport[] = [];
  const { directory } = graph.runner;
  const loose = await directory.loose();
  for (const { id: brand, label } of await directory.brands()) {
    const { productPolicies = [] } = (await directory.find(brand)) ?? {};
    const rulesFor = async (request: BrandRequest) =>
      rulesOf(await graph.resolveAsGiven({ brand, at, ...request }, false));
    const { contexts, categories } = await graph.brand(brand);
    const inContext = async ({ id, name = id }: BrandGraph['contexts'][number]) => {
      try {
        return { id, name, active: true, ...rulesOf(await graph.resolveAsGiven({ brand, context: id, at })) };
      } catch (error) {
        if (error instanceof BrandgraphError && error.code === 'inactive-context') return { id, name, active: false };
        throw error;
      }
    };
    brands.push({
      id: brand,
      name: label,
      defaults: await rulesFor({}),
      contexts: await Promise.all(contexts.map(inContext)),
      categories: await Promise.all(
        categories.map(async ({ id, name = id }) => ({ id, name, ...(await rulesFor({ category: id })) })),
      ),
      productPolicies: loose
        .filter(({ id }) => productPolicies.includes(id))
        .map(({ id, label: name, level = null, enforcedAs = 'mandatory' }) => ({ id, name, level, enforcedAs })),
    });
  }
  const riskTags = (await graph.runner.select('risk-tags')).map(toRow);
  return { at, revision: graph.revision, conformance: await graph.validate(), riskTags, brands };
}

/** What the dashboard's overview and findings show. */
export interface Overview {
  readonly at: string;
  readonly revision: string;
  readonly validation: ValidationReport;
  /** Each has its data, or the reason why it has none. */
  readonly panels: readonly { readonly panel: Panel; readonly data?: PanelData; readonly failure?: string }[];
}

export async function gatherOverview(graph: Reportable, at: string): Promise<Overview> {
  const { runner, revision } = graph;
  const run = memoize(async (name: string) => {
    const query = await runner.catalogue.get(name);
    const answer = await runner.run(query, query.parameters.some((parameter) => parameter.name === 'at') ? { at } : {});
    // The answer goes through the JSON that the dashboard gets, so that both show the same rows for any query.
    return toTable(JSON.parse(await formatAnswer(answer, 'json', false)) as JsonResults);
  });
  const panels: Overview['panels'][number][] = [];
  for (const panel of [...PANELS, ...ownPanels(await runner.catalogue.all())]) {
    try {
      panels.push({ panel, data: await dataFor(panel, run, Date.parse(at)) });
    } catch (error) {
      // A user's own query may fail and leave the rest worth sending. Ours fail only when the store does.
      if (!(error instanceof BrandgraphError) || PANELS.includes(panel)) throw error;
      panels.push({ panel, failure: error.message });
    }
  }
  return { at, revision, validation: await graph.validate(), panels };
}
