// Holds `diff` to what users get from `resolve`, `buildSystemPrompt` and `checkText`. It knows only the public interface.
import { BrandgraphError, buildSystemPrompt, checkText, diffGraphs, loadGraph } from '../../../src/index.js';
import { SEED, documentOf } from '../../support/helpers.js';
import { editsOf, valuesIn, worlds } from './oracle-edits.js';
import { AT, requestsFor, textsFor } from './oracle-requests.js';

/** Properties that only describe the brand, its sound or the situation. Any other text in a prompt is an instruction. */
const VOICE = new Set(
  `name description missionStatement visionStatement coreValues brandPromise marketPosition brandNarrative competitorContext
  toneOfVoice dialogueStyle writingStyle namingConvention personaCard tagline keyMessages approvedTerms categoryApprovedTerms
  voiceSignature speechStyle pronunciationGuide campaignName campaignTheme productCategoryName audienceSegment audiencePersona`.split(
    /\s+/,
  ),
);
/** Limits and text rules, which are judged by their effect and not by their wording. */
const JUDGED_BY_EFFECT = /domainContext|appliesTo|prohibitedTerms|mustDos,\d+,/i;
/** The fields of an answer that say where something is written, or whence it came into force. */
const PROVENANCE = /^(locations?|(hiddenS|s)ources?|file|line|asWritten|effectiveDuring|appliesTo\w*|inherits\w+)$/;
const LEVELS = ['advisory', 'conditional', 'mandatory'];

/** Picks from lists in the same way for the same name, so that an edit is tried alike in every run that has it. */
export function lots(name) {
  let state = [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 2147483647, SEED);
  return (list) => list[(state = (state * 48271) % 2147483647) % list.length];
}

function errorCode(error) {
  if (error instanceof BrandgraphError) return error.code;
  throw error;
}

const remembered =
  (make, known = new Map()) =>
  (argument) => {
    const key = typeof argument === 'string' ? argument : JSON.stringify(argument);
    if (!known.has(key)) known.set(key, make(argument));
    return known.get(key);
  };

/** 2 for a text that fails, 1 for one with a warning, 0 for a clean one. A check that cannot run passes nothing. */
function gravity(config, text) {
  try {
    const { passed, matches } = checkText(config, text);
    return passed ? Math.min(matches.length, 1) : 2;
  } catch (error) {
    return errorCode(error) && 2;
  }
}

const plain = (text) => ` ${text.replace(/[^\p{L}\d]+/gu, ' ').trim()} `;

async function experience(graph, request) {
  let config;
  try {
    config = await graph.resolve(request);
  } catch (error) {
    return { error: errorCode(error) };
  }
  const { policies, effective, vocabulary, requirements, automationRules, context, categories, campaigns } = config;
  const layers = [context, ...categories, ...campaigns].map((layer) => layer?.id);
  const prompt = buildSystemPrompt(config);
  return {
    config,
    prompt,
    words: plain(prompt),
    answer: JSON.stringify([layers, policies, effective, vocabulary, requirements, automationRules], (key, value) =>
      PROVENANCE.test(key) ? undefined : value,
    ),
    check: remembered((text) => gravity(config, text)),
  };
}

async function sideOf(nodes) {
  const graph = await loadGraph(documentOf(nodes));
  const instructions = nodes
    .flatMap((node) => [...valuesIn(node)])
    .filter(
      ({ key, path, value }) => typeof value === 'string' && !VOICE.has(key) && !JUDGED_BY_EFFECT.test(path.join()),
    )
    // A single word may be in the prompt by chance.
    .filter(({ key, value }) => value.includes(' ') && !/^category|Description$/.test(key))
    .map(({ value }) => plain(value));
  return { graph, instructions, ask: remembered((request) => experience(graph, request)) };
}

const limitsIn = (prompt) => prompt.match(/^Applies to: /gm)?.length ?? 0;

/** What a user has lost between two answers to one request, if anything. */
function lossBetween(was, now, texts, instructions) {
  if (was.error) return undefined;
  if (now.error) return `the answer became the error ${now.error}`;
  const text = texts.find((one) => now.check(one) < was.check(one));
  if (text) return `the check lets "${text.slice(0, 60)}" off`;
  const levelIn = ({ config }, id) => LEVELS.indexOf(config.policies.find((one) => one.id === id)?.enforcedAs);
  const policy = was.config.policies.find(({ id }) => levelIn(now, id) < levelIn(was, id));
  if (policy) return `the policy ${policy.id} is gone or weaker`;
  if (was.prompt === now.prompt) return undefined;
  const stillProhibited = now.config.vocabulary.prohibited.map(({ term }) => plain(term));
  const wereProhibited = was.config.vocabulary.prohibited.map(({ term }) => plain(term));
  const left = [...instructions, ...stillProhibited.filter((term) => wereProhibited.includes(term))].find(
    (words) => was.words.includes(words) && !now.words.includes(words),
  );
  if (left) return `"${left.trim()}" left the prompt`;
  const areSamePolicies = was.config.policies.length === now.config.policies.length;
  const headings = ({ prompt }) => prompt.match(/^### .*/gm)?.join();
  if (areSamePolicies && headings(was) === headings(now) && limitsIn(now.prompt) > limitsIn(was.prompt))
    return 'the prompt puts a limit on a policy';
  return undefined;
}

function changeBetween(was, now, texts) {
  if (was.error || now.error) return was.error && now.error ? undefined : 'whether there is an answer';
  if (was.prompt !== now.prompt) return 'the prompt';
  if (texts.some((text) => was.check(text) !== now.check(text))) return 'the check';
  return was.answer === now.answer ? undefined : 'the answer';
}

/** The faults of one comparison, as `[what is wrong, the request that shows it]`. */
async function* faultsOf(compare, before, after, requests, texts, seen) {
  const { verdict, changes } = await compare(before.graph, after.graph, { at: AT });
  const exitsZero = verdict === 'same' || verdict === 'stricter';
  // Where the command fails anyway, no request can show that it should have.
  for (const request of exitsZero ? requests : []) {
    const [was, now] = [await before.ask(request), await after.ask(request)];
    seen.requests++;
    const loss = lossBetween(was, now, texts, before.instructions);
    if (loss) yield [`LOSS with the verdict ${verdict}: ${loss}`, request];
    const change = changes.length === 0 && changeBetween(was, now, texts);
    if (change) yield [`NO ENTRY, but ${change} changed`, request];
  }
  for (const { kind, direction, message, request, text } of changes) {
    if (!request) continue;
    const [was, now] = [await before.ask(request), await after.ask(request)];
    seen.entries++;
    const isAboutAnswers = /^brand-|\b(ties|error|answer(ed|s)?|fails)\b/.test(`${kind} ${message}`);
    if ((was.error && now.error) || ((was.error || now.error) && !isAboutAnswers))
      yield [`WITNESS of ${kind} gives ${was.error ?? 'an answer'}, then ${now.error ?? 'an answer'}`, request];
    else if (text !== undefined && direction === 'looser' && !was.error && !now.error) {
      // A rule that only warns never failed a text, so there the warning must go.
      if (now.check(text) >= was.check(text))
        yield [`TEXT of ${kind}, "${text.slice(0, 60)}", fares no better afterwards`, request];
    }
  }
}

export const allEdits = () => worlds().flatMap(editsOf);

const shown = (value) => JSON.stringify(value)?.slice(0, 70) ?? 'nothing';

/**
 * Makes each edit and undoes it, so that every deletion is tried as an addition too. Gives a line for the first fault of
 * each, and counts of what was judged. `compare` lets a test put a faulty `diffGraphs` in.
 */
export async function judge(edits, compare = diffGraphs) {
  const originals = new Map();
  const faults = [];
  const seen = { requests: 0, entries: 0 };
  for (const edit of edits) {
    const { name, world, was, now, values } = edit;
    if (!originals.has(world)) originals.set(world, await sideOf(world.nodes));
    const sides = [originals.get(world), await sideOf(world.nodes.map((node) => (node === was ? now : node)))];
    const [requests, texts] = [requestsFor(edit, lots(name)), textsFor(edit)];
    // One wording for another is the same edit both ways.
    const isRewording = values.every((value) => typeof value === 'string' && value.split(' ').length > 3);
    for (const from of isRewording ? [0] : [0, 1]) {
      const to = 1 - from;
      const { value: fault } = await faultsOf(compare, sides[from], sides[to], requests, texts, seen).next();
      if (fault)
        faults.push(
          `${name}: ${shown(values[from])} -> ${shown(values[to])}: ${fault[0]}; ${JSON.stringify(fault[1])}`,
        );
    }
    await sides[1].graph.close();
  }
  for (const { graph } of originals.values()) await graph.close();
  return { faults, ...seen };
}
