import type { Diagnostic } from '../../common/diagnostics/diagnostic.js';
import { quote } from '../../common/text.js';
import { verdictOn, type FailOn } from '../diagnostics.js';
import type { FeedDoubt, FeedMatch, FeedPlace } from './types.js';

export const FEED_RULES = {
  'row-in-doubt': [
    'warning',
    'A row of a feed has a value that is unknown or unreadable, so it may have been held to too few rules.',
    'Correct the value, or add it to the graph.',
  ],
} as const;

const nameOf = ({ item, field, sheet }: FeedPlace) =>
  [sheet !== undefined && `sheet ${quote(sheet)}`, item, field].filter(Boolean).join(', ');

export function diagnoseFeedMatch(match: FeedMatch, file: string, failOn: FailOn): Diagnostic {
  const { item, field, line, term, text, use, excerpt, categories } = match;
  return {
    ...verdictOn(match, failOn),
    name: nameOf(match),
    file,
    line,
    identity: [item, field, term],
    cell: { item, field, category: categories.join('; '), rule: term, text, use: use.join('; '), excerpt },
  };
}

export function diagnoseDoubt(doubt: FeedDoubt, file: string, failOn: FailOn): Diagnostic {
  const { item, field, line, about, message, fails } = doubt;
  return {
    code: 'row-in-doubt',
    severity: fails ? 'violation' : 'warning',
    outcome: failOn === 'warning' || (fails && failOn !== 'never') ? 'failed' : 'noted',
    message,
    name: nameOf(doubt),
    file,
    line,
    identity: [item, field, about],
    cell: { item, field },
  };
}
