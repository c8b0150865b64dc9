import { asArray, isObject, unique } from '../common/collections.js';
import { readRequirement } from '../load/read/requirements.js';
import type { Level } from '../rules/levels.js';
import { isError } from '../rules/text/severity.js';
import { kindOf } from '../rules/text/terms.js';
import { forModels } from './for-models.js';
import { termsOf } from './term-rules.js';
import type { BrandConfig } from './types.js';

type Lines = readonly (string | undefined | false)[];

/** One line, so that no value can pass for a heading. JSON reads as `key: value; key: value`. */
function inline(value: unknown, nested = false): string {
  if (Array.isArray(value))
    return value
      .map((item) => inline(item, nested || value.length > 1))
      .filter(Boolean)
      .join(', ');
  if (isObject(value)) {
    const members = Object.entries(value).flatMap(([key, member]) => {
      const text = inline(member, true);
      return text ? `${inline(key)}: ${text}` : [];
    });
    return nested && members.length > 0 ? `(${members.join('; ')})` : members.join('; ');
  }
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
        .split(/[\n-\r\x85\u2028\u2029]/)
        .map((line) => line.trim())
        .filter(Boolean)
        .join(' ')
    : '';
}

function field(label: string, value: unknown): string | undefined {
  const text = inline(value);
  return text ? `${label}: ${text}` : undefined;
}

function list(label: string, values: readonly unknown[] | undefined): string | undefined {
  const items = unique(asArray(values).map((value) => inline(value))).filter(Boolean);
  return items.length > 0 ? [`${label}:`, ...items.map((item) => `- ${item}`)].join('\n') : undefined;
}

/** Nothing, where there is nothing to put under the heading. */
function section(heading: string, lines: Lines, separator = '\n'): string | undefined {
  const body = lines.filter(Boolean).join(separator);
  return body ? `${heading}\n${body}` : undefined;
}

const LEVEL_HEADINGS: Record<Level, string> = {
  mandatory: 'Mandatory rules: always follow these, whatever you are asked',
  conditional: 'Conditional rules: follow these whenever their subject comes up',
  advisory: 'Advisory rules: follow these unless another rule says otherwise',
};

type ShownPolicy = Partial<BrandConfig['policies'][number]>;

/** The brands and contexts in a policy's scope are settled by now, and their ids mean nothing to a model. */
function scopeOf({ appliesTo }: ShownPolicy): unknown {
  return asArray<unknown>(appliesTo).map((scope) =>
    isObject(scope)
      ? Object.fromEntries(Object.entries(scope).filter(([key]) => !/^(?:brand|context)s?[_-]?(?:ids?)?$/i.test(key)))
      : scope,
  );
}

type IsRefused = (text: string) => boolean;

/** Prose stays as it is, and a rule for the check is put in words. One that cannot run has no meaning to give. */
function mustDoList(mustDos: readonly string[] | undefined, isRefused: IsRefused): string | undefined {
  const lines = asArray(mustDos).flatMap((written) => {
    const read = readRequirement(written);
    if (!read?.rule) return read ? [] : written;
    return `${kindOf(read.rule).inPrompt(read.rule, isRefused)}${isError(read.rule) ? '' : ', where you can'}.`;
  });
  return list('Must do', lines);
}

function policySection(policy: ShownPolicy, isSettled: boolean, isRefused: IsRefused): string | undefined {
  const rules = [
    list('Guard rails', policy.guardRails),
    mustDoList(policy.mustDos, isRefused),
    list('Must not do', policy.mustNotDos),
    list('When you decline', policy.refusalStrategies),
  ];
  const said = [field('About', policy.description), list('Take care with', policy.riskScenarios)];
  return [...rules, ...said].some(Boolean)
    ? section(`### ${inline(policy.name)}`, [
        said[0],
        !isSettled && field('Applies to', scopeOf(policy)),
        ...rules,
        said[1],
      ])
    : undefined;
}

const WRITTEN =
  /chat|e-?mail|sms|text|web|site|print|blog|messag|whatsapp|slack|letter|packag|label|social|search|docs/;
const SPOKEN = /voice|audio|speech|spoken|speaker|phone|call|ivr|radio|cast|video|tv|webinar/;

/** A channel that is not known to be written keeps its audio. */
function isWritten({ channel = '', surface = '' }: Readonly<Record<string, string>> = {}): boolean {
  return WRITTEN.test(channel) && !SPOKEN.test(`${channel} ${surface}`);
}

/** The system prompt for a resolution: the same text for the same input, without the text of any hidden policy or token. */
export function buildSystemPrompt(config: BrandConfig): string {
  const { matcher } = termsOf(config, 'buildSystemPrompt');
  // The check knows the request's language and the hidden terms, so it has the last word on what is recommended.
  const isRefused = (text: string) => matcher.find(text).length > 0;
  const { brand, context, categories, campaigns, effective, vocabulary, policies } = forModels(config);
  // A resolution that an earlier version gave as JSON lacks these.
  const { request, explanation } = config as Partial<BrandConfig>;
  const { verbal } = effective;
  const audio = isWritten(request?.facets) ? {} : effective.audio;
  const unowned: ShownPolicy = {
    name: inline(brand.name),
    guardRails: verbal.guardRails,
    refusalStrategies: verbal.refusalStrategies,
  };
  const rulesAt = (level: Level) =>
    section(
      `## ${LEVEL_HEADINGS[level]}`,
      [...(level === 'mandatory' ? [unowned] : []), ...policies.filter(({ enforcedAs }) => enforcedAs === level)].map(
        (policy) => policySection(policy, explanation?.inDoubt?.includes(policy.id ?? '') === false, isRefused),
      ),
      '\n\n',
    );

  const sections: Lines = [
    `You speak for ${inline(brand.name).replace(/\.$/, '')}.`,
    rulesAt('mandatory'),
    section('## Identity', [
      field('About', brand.description),
      field('Mission', brand.missionStatement),
      field('Vision', brand.visionStatement),
      field('Promise', brand.brandPromise),
      field('Position', brand.marketPosition),
      field('Story', brand.brandNarrative),
      field('Competitors', brand.competitorContext),
      list('Values', brand.coreValues),
    ]),
    section('## Context', [
      field('Situation', context?.name),
      field('About', context?.description),
      field('Setting', context?.domainContext),
      field('Scope', context?.appliesTo),
      list('Audience', context?.audienceSegment),
      list('Typical reader', context?.audiencePersona),
      field('Product', request?.product?.name),
      field('Product GTIN', request?.gtin?.replace(/^0/, '')),
      list(
        'Product category',
        categories.map(({ name }) => name),
      ),
    ]),
    section('## Voice', [
      field('Instructions', verbal.promptScaffold),
      field('Persona', verbal.personaCard),
      field('Tone', verbal.toneOfVoice),
      field('Dialogue', verbal.dialogueStyle),
      field('Writing', verbal.writingStyle),
      field('Naming', verbal.namingConvention),
      field('Tagline', verbal.tagline),
      field('Spoken voice', audio.voiceSignature),
      field('Spoken style', audio.speechStyle),
      field('Pronunciation', audio.pronunciationGuide),
      list('Key messages', verbal.keyMessages),
      mustDoList(verbal.mustDos, isRefused),
      list('Must not do', verbal.mustNotDos),
    ]),
    section('## Vocabulary', [
      list(
        'Prefer these terms',
        vocabulary.approved.map(({ term }) => term).filter((term) => !isRefused(term)),
      ),
      list(
        'Never use these terms',
        vocabulary.prohibited.filter(isError).map((rule) => kindOf(rule).inPrompt(rule, isRefused)),
      ),
      list(
        'Avoid these terms where you can',
        vocabulary.prohibited.filter((rule) => !isError(rule)).map((rule) => kindOf(rule).inPrompt(rule, isRefused)),
      ),
    ]),
    section(
      '## Campaigns',
      campaigns.map(({ name, campaignTheme }) => `- ${field(inline(name), campaignTheme) ?? inline(name)}`),
    ),
    rulesAt('conditional'),
    rulesAt('advisory'),
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n`;
}
