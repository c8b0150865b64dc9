import type { Diff } from './types.js';

/** What each verdict means, in words. */
const VERDICTS = {
  same: 'no request gains or loses a restriction',
  stricter: 'no request loses a restriction',
  looser: 'some requests lose a restriction',
  mixed: 'some requests lose a restriction, and some gain one',
};

/** It claims a loss only where one is proven. */
export function verdictInWords({ verdict, changes }: Diff): string {
  const isProven = changes.some(({ direction, proven }) => direction === 'looser' && proven);
  return isProven ? VERDICTS[verdict] : VERDICTS[verdict].replace('some requests lose', 'some requests may lose');
}
