import type { Tool as Description } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import type { LoadedGraph } from '../../graph/graph.js';
import type { RevisionReader } from '../../graph/revision-reader.js';
import { describeQuery } from '../../sparql/query/catalogue.js';
import { pick } from '../../sparql/query/request.js';
import { matchesForModels, modelView, policyForModels } from '../../resolve/for-models.js';
import { namesOfDomain } from '../../resolve/nodes.js';
import { buildSystemPrompt } from '../../resolve/prompt.js';
import { CHECK_SHAPE, REQUEST_SHAPE } from '../../resolve/schema.js';
import { checkText } from '../../check/check.js';
import { lastSegment } from '../../load/vocabulary/namespaces.js';
import { TOKEN_KIND_NAMES } from '../../load/vocabulary/vocabulary.js';
import { fromPairs, pairs, readArguments, schemaOf } from './arguments.js';
import { TOKENS_OMITTED, byName, compactForms } from './compact.js';
import { queryForModels } from './queries.js';
import type { ToolReply } from './replies.js';

/** A reply, and then any shorter forms of it. */
type Forms = readonly ToolReply[];

export interface Tool {
  readonly description: Description;
  /** It runs SPARQL, and so waits its turn among other queries. */
  readonly isQuery?: boolean;
  call(given: Record<string, unknown> | undefined, reader: RevisionReader, graph: LoadedGraph): Promise<Forms>;
}

const REQUEST = { ...REQUEST_SHAPE, facets: pairs('Any further facets') };
const CURSOR = z.string().describe('The nextCursor of the page before, with the same other arguments').optional();
const FULL = z.boolean().describe('Give a long answer whole, over more pages, and not in its compact form').optional();

const OBJECT = z.looseObject({});
const TEXTS = z.array(z.string());
const NODES = z.array(z.looseObject({ id: z.string(), name: z.string().optional() }));
const TOKENS = { verbals: NODES, visuals: NODES, audios: NODES, effective: OBJECT.describe('The tokens, merged') };
const POLICIES = { policies: NODES.describe('Strictest first'), unsettled: NODES.describe('Contexts that may apply') };
const ON_ANY_REPLY = {
  warnings: TEXTS.describe('Why the answer may lack a rule, or be out of date'),
  omitted: TEXTS.describe('What a compact answer leaves out'),
  page: z.number(),
  pages: z.number(),
  nextCursor: z.string().describe('Present while there are more pages'),
};

function tool<Shape extends z.ZodRawShape>(
  name: string,
  description: string,
  takes: Shape,
  gives: z.ZodRawShape,
  answer: (input: z.infer<z.ZodObject<Shape>>, reader: RevisionReader, graph: LoadedGraph) => Promise<Forms>,
): Tool {
  const input = z.strictObject({ ...(takes as z.ZodRawShape), cursor: CURSOR });
  return {
    description: {
      name,
      description,
      inputSchema: schemaOf(input),
      // Any field may be on another page.
      outputSchema: schemaOf(z.looseObject({ ...gives, ...ON_ANY_REPLY }).partial()),
      annotations: { readOnlyHint: true, destructiveHint: false, idempotentHint: true, openWorldHint: false },
    },
    call(given, reader, graph) {
      const read: Record<string, unknown> = readArguments(input, given);
      delete read.cursor;
      return answer(read as z.infer<z.ZodObject<Shape>>, reader, graph);
    },
  };
}

type Request = z.infer<z.ZodObject<typeof REQUEST>>;

const resolve = (reader: RevisionReader, { facets, ...request }: Request) =>
  reader.resolve({ ...request, ...(facets && { facets: fromPairs(facets) }) });
const view = async (reader: RevisionReader, request: Request) => modelView(await resolve(reader, request));

/** Every reply goes through for-models.ts or queries.ts, so that none holds the text of a hidden policy. */
export const TOOLS: readonly Tool[] = [
  tool(
    'list_brands',
    'Lists the brands that the other tools can be asked about.',
    {},
    { brands: NODES },
    async (_, { runner }) => [
      { brands: (await runner.directory.brands()).map(({ id, label }) => ({ id, name: label })) },
    ],
  ),

  tool(
    'get_brand_config',
    'Gives all rules in force for a request: context, voice, vocabulary, policies, and a system prompt made of them.',
    { ...REQUEST, full: FULL },
    {
      brand: OBJECT,
      context: OBJECT.nullable(),
      ...POLICIES,
      ...TOKENS,
      vocabulary: OBJECT,
      requirements: z.array(OBJECT),
      prompt: z.string(),
      reviewRequired: z.boolean(),
      revision: z.string(),
    },
    async ({ full, ...request }, reader) => {
      const config = await view(reader, request);
      const prompt = buildSystemPrompt(config);
      return [{ ...config, prompt }, ...(full ? [] : compactForms(config, prompt))];
    },
  ),

  tool(
    'get_tokens',
    'Gives the verbal, visual and audio tokens for a request, one by one and merged.',
    {
      ...REQUEST,
      modality: z.enum(TOKEN_KIND_NAMES).describe('One kind of token. The default is all three').optional(),
      full: FULL,
    },
    TOKENS,
    async ({ modality, full, ...request }, reader) => {
      const config = await view(reader, request);
      const kinds = modality ? [modality] : TOKEN_KIND_NAMES;
      const reply = {
        ...Object.fromEntries(kinds.map((kind) => [`${kind}s`, config[`${kind}s`]])),
        effective: Object.fromEntries(kinds.map((kind) => [kind, config.effective[kind]])),
        warnings: config.warnings,
      };
      const names = Object.fromEntries(kinds.map((kind) => [`${kind}s`, byName(config[`${kind}s`])]));
      return full ? [reply] : [reply, { ...reply, ...names, omitted: [TOKENS_OMITTED] }];
    },
  ),

  tool(
    'list_policies',
    'Lists the policies in force for a request, strictest first.',
    REQUEST,
    POLICIES,
    async (request, reader) => {
      const { policies, unsettled, warnings } = await view(reader, request);
      return [{ policies, unsettled, warnings }];
    },
  ),

  tool(
    'explain_policy',
    'Says whether a policy is in force for a request and why, with its text unless that is withheld.',
    { ...REQUEST, policy: z.string().describe("The policy's name or IRI") },
    { inForce: z.boolean(), reason: z.string(), policy: OBJECT },
    async ({ policy: name, ...request }, reader) => {
      const config = await view(reader, request);
      const isWithheld = (id: string) =>
        config.overrides.some(({ action, policies }) => action === 'disable_retrieval' && policies.includes(id));
      const others = (await reader.brand(config.brand.id)).policies
        .filter(({ id }) => !config.policies.some((policy) => policy.id === id))
        .map((policy) => policyForModels(isWithheld(policy.id) ? { ...policy, retrievableInLLM: false } : policy));
      // The error lists the names, so a hidden policy has only those that a model may see.
      const { id } = pick(
        [...config.policies, ...others].map((policy) => ({ id: policy.id, names: namesOfDomain(policy) })),
        name,
        `policy of \`${lastSegment(config.brand.id)}\``,
      );
      const inForce = config.policies.find((policy) => policy.id === id);
      const reason = inForce
        ? 'a layer of the request links to it, and the request contradicts none of its limits'
        : config.explanation.excluded.find((entry) => entry.id === id)?.reason;
      const policy = inForce ?? others.find((other) => other.id === id);
      return [{ inForce: Boolean(inForce), reason, policy, warnings: config.warnings }];
    },
  ),

  tool(
    'check_text',
    'Finds prohibited terms, missing statements and excess length in a text. A warning leaves `passed` true. Guard rails are prose, and are not checked.',
    { ...REQUEST, ...CHECK_SHAPE },
    {
      passed: z.boolean(),
      matches: z.array(OBJECT).describe('Each with its kind, severity, term, text, start, end and sources'),
    },
    async ({ text, format, forms, ...request }, reader) => {
      const config = await resolve(reader, request);
      const { passed, matches, warnings = [] } = checkText(config, text, { format, forms });
      const leftOut = config.explanation.categoriesLeftOut
        ? ['the terms of product categories were left out; give `category`, `gtin` or `allCategories` to check them']
        : [];
      return [
        { passed, matches: matchesForModels(config, matches), warnings: [...config.warnings, ...warnings, ...leftOut] },
      ];
    },
  ),

  tool(
    'list_queries',
    'Lists the saved queries for run_query, with their parameters.',
    {},
    { queries: z.array(OBJECT) },
    async (_, __, { catalogue }) => [{ queries: (await catalogue.all()).map(describeQuery) }],
  ),

  {
    isQuery: true,
    ...tool(
      'run_query',
      'Runs a saved query over all brands. What hidden policies and tokens say is withheld.',
      { name: z.string().describe('A name from list_queries'), parameters: pairs("The query's parameters") },
      {
        variables: TEXTS,
        rows: z.array(OBJECT),
        boolean: z.boolean().describe('The answer to an ASK'),
        revision: z.string(),
      },
      async ({ name, parameters }, reader, graph) => [await queryForModels(graph, reader, name, fromPairs(parameters))],
    ),
  },
];
