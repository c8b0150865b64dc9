import { BrandgraphError } from '../../common/errors.js';
import { quote } from '../../common/text.js';
import { matching } from '../../load/nodes/names.js';
import { pick } from '../../sparql/query/request.js';
import { LEVELS, type Level } from '../../rules/levels.js';
import { severityOf, type RuleSeverity } from '../../rules/text/severity.js';
import { isRequiring } from '../../rules/text/terms.js';
import type { BrandConfig } from '../../resolve/types.js';
import { checkText } from '../../check/check.js';
import { brando } from '../../load/vocabulary/namespaces.js';
import { InForce } from './in-force.js';
import { ALL, NONE, Sets, type RequestSet } from './sets.js';
import type { Side } from './side.js';
import { atLeast, type Subject } from './subjects.js';
import type { BrandTest } from './test-files.js';
import type { TextRules } from './text-rules.js';

/** What a claim about many requests is judged by. */
export interface Judging {
  readonly inForce: InForce;
  readonly subjects: readonly Subject[];
  readonly sets: Sets;
  readonly textRules: TextRules;
  /** The language of the requests, in which a rule with no tag of its own is read. */
  readonly language: string | undefined;
}

/** One expectation of a test. `holdsIn` judges one resolved request, and `holdsFor` gives all that satisfy it. */
export interface Claim {
  /** What is wrong where it does not hold. */
  readonly failure: string;
  readonly holdsIn: (config: BrandConfig) => boolean;
  readonly holdsFor: (judging: Judging) => RequestSet;
  /** The policy that it requires. */
  readonly covers?: string;
}

function not(failure: string, { holdsIn, holdsFor }: Pick<Claim, 'holdsIn' | 'holdsFor'>): Claim {
  return {
    failure,
    holdsIn: (config) => !holdsIn(config),
    holdsFor: (judging) => judging.sets.minus(ALL, holdsFor(judging)),
  };
}

function hasPolicy(id: string, level: Level) {
  const allowed = LEVELS.slice(0, LEVELS.indexOf(level) + 1);
  return {
    holdsIn: ({ policies }: BrandConfig) =>
      policies.some((policy) => policy.id === id && allowed.includes(policy.enforcedAs)),
    holdsFor: ({ inForce, subjects }: Judging) =>
      inForce.reachOf(
        atLeast(subjects.find(({ type, text }) => type === 'policy' && text === id)?.routes ?? [], level),
      ),
  };
}

/** A term is no whole text, so only a test's `text` is held to the requirements. */
function catches(text: string, severity: RuleSeverity = 'error', { isWhole = false } = {}) {
  return {
    holdsIn: (config: BrandConfig) =>
      checkText(config, text).matches.some((match) => match.severity === severity && (isWhole || !isRequiring(match))),
    holdsFor({ inForce, sets, textRules, language }: Judging) {
      const broken = textRules.broken.find(
        ({ routes }) => sets.and(inForce.reachOf(routes), inForce.answered()) !== NONE,
      );
      if (broken)
        throw new BrandgraphError(
          'bad-rule',
          `the ${broken.rule.kind === 'pattern' ? 'pattern' : 'rule'} ${quote(broken.rule.term)} cannot run; \`brandgraph validate\` says why`,
        );
      const found = textRules
        .catching(text, language)
        .filter(({ rule }) => severityOf(rule) === severity && (isWhole || !isRequiring(rule)));
      return inForce.reachOf(found.flatMap(({ routes }) => routes));
    },
  };
}

/** Throws if a name matches no node, since a test of that name could never fail. */
export async function claimsOf({ expect, text = '' }: BrandTest, { model, directory }: Side): Promise<Claim[]> {
  const claims: Claim[] = [];
  const policyCalled = async (name: string) =>
    matching(model.policies, name).length > 0
      ? pick(model.policies, name, 'policy').id
      : (await directory.named(name, brando('Policy'), 'policy')).id;
  for (const [key, level, failure] of [
    ['mandatory', 'mandatory', 'is not in force as mandatory'],
    ['policies', 'advisory', 'is not in force'],
  ] as const) {
    for (const name of expect[key] ?? []) {
      const id = await policyCalled(name);
      claims.push({ failure: `${quote(name)} ${failure}`, covers: id, ...hasPolicy(id, level) });
    }
  }
  for (const name of expect.without ?? [])
    claims.push(not(`${quote(name)} is in force`, hasPolicy(await policyCalled(name), 'advisory')));
  for (const term of expect.prohibits ?? [])
    claims.push({ failure: `${quote(term)} is not prohibited`, ...catches(term) });
  for (const term of expect.warns ?? [])
    claims.push(
      { failure: `${quote(term)} gets no warning`, ...catches(term, 'warning') },
      not(`${quote(term)} is an error`, catches(term)),
    );
  for (const term of expect.allows ?? []) claims.push(not(`${quote(term)} is prohibited`, catches(term)));
  if (expect.passed === false)
    claims.push({ failure: 'the text passes the check', ...catches(text, 'error', { isWhole: true }) });
  if (expect.passed) claims.push(not('the text fails the check', catches(text, 'error', { isWhole: true })));
  if (expect.context === null) {
    claims.push({
      failure: 'a context is selected',
      holdsIn: ({ context }) => context === null,
      holdsFor: ({ inForce, sets }) => sets.minus(ALL, sets.or(model.contexts.map(inForce.fullyInForce))),
    });
  } else if (expect.context !== undefined) {
    const wanted = model.contextCalled(expect.context);
    claims.push({
      failure: `${quote(expect.context)} is not the selected context`,
      holdsIn: ({ context }) => context?.id === wanted.id,
      holdsFor: ({ inForce }) => inForce.fullyInForce(wanted),
    });
  }
  return claims;
}
