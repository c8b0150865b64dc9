import type { ActionResult } from '../../govern/automation/types.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';

export function describeAction({ type, status, policies, level, recipient, reason }: ActionResult): string {
  const what = [type, policies?.map(lastSegment).join(', '), level && `to ${level}`, recipient]
    .filter(Boolean)
    .join(' ');
  return `${what}: ${status}${reason ? ` (${reason})` : ''}`;
}
