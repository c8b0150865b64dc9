import { groupBy, unique } from '../common/collections.js';
import { toRow, type Row } from '../query/results.js';
import type { Runner } from '../query/runner.js';
import type { ValidationReport } from '../validate/findings.js';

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

interface Part {
  readonly id: string;
  readonly name: string;
}

export interface BrandReport extends Part {
  /** What holds when a request selects no context. */
  readonly defaults: Rules;
  /** An inactive context has no rules. */
  readonly contexts: readonly (Part & { readonly active: boolean } & Partial<Rules>)[];
  readonly categories: readonly (Part & Rules)[];
}

export interface Report {
  readonly at: string;
  readonly revision: string;
  readonly conformance: ValidationReport;
  readonly riskTags: readonly Row[];
  readonly brands: readonly BrandReport[];
}

export async function gatherReport(
  runner: Runner,
  conformance: ValidationReport,
  revision: string,
  at: string,
): Promise<Report> {
  const rows = async (name: string, parameters?: Record<string, string>) =>
    (await runner.select(name, parameters)).map(toRow);
  const contexts = groupBy(await rows('contexts', { at }), ({ brand }) => brand);
  const categories = groupBy(await rows('find-category'), ({ brand }) => brand);

  async function rulesFor(request: Record<string, string>): Promise<Rules> {
    const terms = await rows('effective-vocabulary', { ...request, at });
    const termsThatAre = (status: string) =>
      unique(terms.filter((row) => row.status === status).map(({ term }) => String(term)));
    const policies = await rows('effective-policies', { ...request, at });
    return {
      policies: policies.map(({ policy, name, level, enforcedAs }) => ({
        id: String(policy),
        name: String(name),
        level: level === undefined ? null : String(level),
        enforcedAs: String(enforcedAs),
      })),
      prohibited: termsThatAre('prohibited'),
      approved: termsThatAre('approved'),
    };
  }

  const brands: BrandReport[] = [];
  for (const { id: brand, label } of await runner.directory.brands()) {
    brands.push({
      id: brand,
      name: label,
      defaults: await rulesFor({ brand }),
      contexts: await Promise.all(
        (contexts.get(brand) ?? []).map(async ({ context, name, status }) => ({
          id: String(context),
          name: String(name),
          active: status === 'active',
          ...(status === 'active' && (await rulesFor({ brand, context: String(context) }))),
        })),
      ),
      categories: await Promise.all(
        (categories.get(brand) ?? []).map(async ({ category, name }) => ({
          id: String(category),
          name: String(name),
          ...(await rulesFor({ brand, category: String(category) })),
        })),
      ),
    });
  }
  return { at, revision, conformance, riskTags: await rows('risk-tags'), brands };
}
