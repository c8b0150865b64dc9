import { count, quote } from '../../common/text.js';
import { valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { checkDigit, checksOut, toGtin14 } from '../../rules/scope/gtins.js';
import { brando } from '../vocabulary/namespaces.js';

/** Past this many on one node the fault lies in the export, and one more finding says so. */
const MAX_LISTED = 100;

export function checkGtins(node: GraphNode, graph: StatedGraph): void {
  const wrong = valuesOf(node, brando('appliesToGTIN')).filter(({ value }) => {
    const gtin = toGtin14(value);
    return gtin !== undefined && !checksOut(gtin);
  });
  for (const at of wrong.slice(0, MAX_LISTED)) {
    graph.fault(
      'gtin-check-digit',
      at,
      `the GTIN ${quote(at.value)} should end in ${checkDigit(toGtin14(at.value) as string)}`,
      'check it against the barcode',
    );
  }
  const next = wrong[MAX_LISTED];
  if (next)
    graph.fault(
      'gtin-check-digit',
      next,
      `from here on, ${count(wrong.length - MAX_LISTED, 'more GTIN has', 'more GTINs have')} a wrong check digit`,
    );
}
