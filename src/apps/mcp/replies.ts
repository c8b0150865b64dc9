import { createHash } from 'node:crypto';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { unique } from '../../common/collections.js';
import { BrandgraphError } from '../../common/errors.js';
import { listOf, quote } from '../../common/text.js';
import { paginate, sizeOf, type ReplyFields } from './pages.js';

/** The limit for text and structured content together, since clients cut a result off near 25,000 tokens. */
const MAX_CHARACTERS = 50_000;
const ENVELOPE = 200;
/** The characters kept free for the warning and the fields that each page has. */
const PAGE_NOTES = 2000;

export interface ToolReply {
  readonly [field: string]: unknown;
  readonly warnings?: readonly string[];
  /** What a compact form leaves out. */
  readonly omitted?: readonly string[];
  readonly policies?: readonly { readonly enforcedAs?: string }[];
  readonly effective?: { readonly verbal?: ReplyFields };
  readonly vocabulary?: ReplyFields;
}

const fits = (reply: ToolReply) => sizeOf(reply) + ENVELOPE < MAX_CHARACTERS;

function resultOf(reply: ToolReply): CallToolResult {
  const text = JSON.stringify(reply);
  return { content: [{ type: 'text', text }], structuredContent: JSON.parse(text) as ReplyFields };
}

/** The message is cut short, since it may quote a long argument of the caller's. */
export function errorResult(message: string): CallToolResult {
  const text = message.length > 4000 ? `${message.slice(0, 4000)}…` : message;
  return { isError: true, content: [{ type: 'text', text }] };
}

/** Splits a reply into the rules that must be obeyed, which go on the first pages, and the rest. */
function byUrgency({
  warnings,
  omitted,
  policies,
  effective,
  vocabulary,
  requirements,
  ...rest
}: ToolReply): [ReplyFields, ReplyFields] {
  const { guardRails, refusalStrategies, mustNotDos, mustDos, prohibitedTerms, ...voice } = effective?.verbal ?? {};
  const { prohibited, ...words } = vocabulary ?? {};
  const at = (isMandatory: boolean) => policies?.filter((one) => (one.enforcedAs === 'mandatory') === isMandatory);
  const some = (list: readonly unknown[] | undefined) => (list?.length ? list : undefined);
  return [
    {
      warnings,
      omitted,
      policies: policies?.length === 0 ? [] : some(at(true)),
      effective: effective?.verbal && { verbal: { guardRails, refusalStrategies, mustNotDos, mustDos } },
      requirements,
      vocabulary: vocabulary && { prohibited },
    },
    {
      policies: some(at(false)),
      effective: effective && { ...effective, verbal: effective.verbal && { prohibitedTerms, ...voice } },
      vocabulary: vocabulary && words,
      ...rest,
    },
  ];
}

function pageOf(reply: ToolReply, cursor: string | undefined): ToolReply {
  const digest = createHash('sha256').update(JSON.stringify(reply)).digest('hex').slice(0, 12);
  const { pages, ends } = paginate(byUrgency(reply), MAX_CHARACTERS - ENVELOPE - PAGE_NOTES);
  const cursorOf = (index: number) => `${index + 1}-${digest}`;
  const index = cursor === undefined ? 0 : pages.findIndex((_, at) => cursorOf(at) === cursor);
  const page: ToolReply | undefined = pages[index];
  if (!page)
    throw new BrandgraphError(
      'bad-argument',
      'this `cursor` is for other arguments, or the answer has changed since; start again without it',
    );
  const later = unique(pages.slice(index + 1).flatMap((one) => Object.keys(one))).map((name) => quote(name));
  const note = [
    `this is page ${index + 1} of ${pages.length}, and not the whole answer`,
    index < (ends[0] ?? 0) && 'rules that must be followed go on beyond this page, so read on before you write',
    later.length > 0 && `for ${listOf(later, 'and', 30)}, repeat the call with \`nextCursor\` as \`cursor\``,
  ];
  const verdicts = Object.entries(reply).filter(([key, value]) => typeof value === 'boolean' || key === 'revision');
  return {
    ...Object.fromEntries(verdicts),
    ...page,
    warnings: [...(page.warnings ?? []), ...(pages.length > 1 ? [note.filter(Boolean).join('; ')] : [])],
    page: index + 1,
    pages: pages.length,
    nextCursor: later.length > 0 ? cursorOf(index + 1) : undefined,
  };
}

/** The first of a reply's forms that fits, or else a page of the last. */
export function fitted(forms: readonly ToolReply[], cursor: string | undefined): CallToolResult {
  const reply = (cursor === undefined && forms.find(fits)) || pageOf(forms.at(-1) as ToolReply, cursor);
  if (fits(reply)) return resultOf(reply);
  throw new BrandgraphError('result-too-large', 'the answer has a key that is too long for a page; shorten it');
}
