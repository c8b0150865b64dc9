import { quote } from '../../common/text.js';
import { kindOf } from '../../rules/text/terms.js';
import { ruleOfTerm } from '../derive/terms.js';
import type { StatedGraph } from '../nodes/nodes.js';
import type { Statement } from '../read/statement.js';

/** Reports the rules that cannot run. They stay in the graph, so that a check fails rather than passes without them. */
export function checkRunnable(rules: readonly Statement[], { fault }: StatedGraph): void {
  for (const at of rules) {
    if (!at.details?.kind) continue;
    const rule = ruleOfTerm(at);
    const why = kindOf(rule).faultOf?.(rule);
    if (why) fault('bad-pattern', at, `the pattern ${quote(rule.term)} ${why}`);
  }
}
