import { isDeepStrictEqual } from 'node:util';
import { asArray } from '../common/collections.js';
import { BrandgraphError, causeOf } from '../common/errors.js';
import { count } from '../common/text.js';
import { graphSteps } from '../load/derive/triples.js';
import type { Input } from '../load/read/files/inputs.js';
import { batchesOf } from '../sparql/store/ntriples.js';
import { Client } from '../sparql/store/remote/client.js';
import { Journal, outranks, readDocument, writeDocument, type RevisionEntry } from '../sparql/store/remote/layout.js';
import { toStatedDocument } from '../sparql/store/remote/statements.js';
import { QUICK_COUNT, Samples, assertWhole, holdsEach, patiently } from '../sparql/store/remote/whole.js';
import type { ValidationReport } from '../validate/findings.js';
import type { ValidateOptions } from '../validate/validate.js';
import { withConfig } from './project/apply.js';
import { storeLocally } from './stored-revision.js';
import { loadSources, localStoreOf, revisionOf, type Sources } from './sources.js';
import type { LoadOptions } from './types.js';

type PushOptions = Omit<LoadOptions, 'queries' | 'state' | 'keepGoing'> & ValidateOptions & { readonly store: string };

interface PushResult {
  /** False when the files did not pass validation, or another push won. */
  readonly pushed: boolean;
  /** The revision of the push that won, which is current in place of this one. */
  readonly supersededBy?: string;
  readonly revision: string;
  readonly triples: number;
  readonly validation: ValidationReport;
  readonly warnings: readonly string[];
}

/** Another push that started more than this long before ours, and has not finished, is taken to have been cut off. */
const RIVAL_MS = 10 * 60_000;

/** Validates, uploads a new revision beside the current one, checks it, and only then makes it current. */
export async function push(paths: Input | readonly Input[], own: PushOptions): Promise<PushResult> {
  const [inputs, given] = await withConfig(asArray(paths), own, { readsFiles: true });
  const options = {
    ...given,
    vocab: asArray(given.vocab),
    taxonomy: asArray(given.taxonomy),
    allowHosts: asArray(given.allowHosts),
  };
  if (localStoreOf(options.store))
    throw new BrandgraphError('bad-argument', 'push needs the URL of a SPARQL endpoint as its store');
  const sources = await loadSources(inputs, { ...options, keepGoing: false });
  const validation = await storeLocally(sources, 'n3', options).validate(options);
  if (validation.passed) return upload(sources, validation, options);
  return { pushed: false, revision: revisionOf(sources.derivation), triples: 0, validation, warnings: [] };
}

export async function upload(
  sources: Sources,
  validation: ValidationReport,
  options: PushOptions,
): Promise<PushResult> {
  const client = new Client({ ...options, retriesQueries: true });
  const journal = new Journal(client, options.graph);
  const revision = revisionOf(sources.derivation);

  const latest = () => journal.latest<RevisionEntry>('revision');
  const startedAt = Date.now();
  const base = await latest();
  const graphs = await journal.start(revision, `${revision}-report`, `${revision}-statements`);
  const [data, report, statements] = graphs;
  const sampled = new Samples();
  let triples = 0;
  for (const [batch, size] of batchesOf((emit) => graphSteps(sources.derivation, emit))) {
    options.onProgress?.(`uploading, ${count(triples, 'triple')} sent`);
    await client.add(data, batch);
    sampled.add(batch);
    triples += size;
  }
  const { vocabulary, taxonomy } = sources.derivation;
  const documents = [
    [report, validation],
    [statements, toStatedDocument({ statements: sources.statements, vocabulary, taxonomy })],
  ] as const;
  for (const [graph, document] of documents) await writeDocument(client, graph, document);

  options.onProgress?.('checking the upload');
  await confirm(async () => {
    const stored = Number(
      (await client.query(`SELECT (COUNT(*) AS ?triples) FROM <${data}> WHERE { ?s ?p ?o }`)).bindings[0]?.triples
        ?.value,
    );
    if (stored !== triples)
      throw new BrandgraphError(
        'bad-store',
        `the store holds ${stored} of the ${count(triples, 'triple')} sent, so the revision was not made current`,
      );
    for (const [graph, document] of documents)
      if (!isDeepStrictEqual(await readDocument(client, graph), document))
        throw new BrandgraphError(
          'bad-store',
          'the store gave back other text than was sent, so the revision was not made current',
        );
  });

  let samples = triples > QUICK_COUNT ? sampled.picked() : [];
  // A server that rewrites IRIs does not find the samples. They are then left out, and its readers count the triples.
  if (samples.length > 0) await assertWhole(client, holdsEach(data, samples)).catch(() => (samples = []));

  const lostTo = (winner: RevisionEntry): PushResult => ({
    pushed: false,
    supersededBy: winner.revision,
    revision,
    triples,
    validation,
    warnings: [
      `revision ${revision} is not current, since another push made ${winner.revision} current; push again to replace that`,
    ],
  });
  // If another push finished during this one, it has already reported success, so it wins.
  const before = await latest();
  if (before && before.graphs[0] !== base?.graphs[0] && before.time >= startedAt && before.revision !== revision)
    return lostTo(before);
  const own = await journal.append(
    'revision',
    graphs,
    { revision, triples, ...(samples.length > 0 && { samples }) },
    before ?? base,
  );

  const warnings: string[] = [];
  try {
    // The protocol has no lock, so a push that passed the same test at the same moment gets time to write its entry.
    const { current } = await patiently(
      async () => ({ hasRival: await journal.isUploading(startedAt - RIVAL_MS), current: await latest() }),
      ({ hasRival, current }) => !!current && (outranks(current, own) || (current.graphs[0] === data && !hasRival)),
    );
    if (!current || outranks(own, current)) warnings.push('the store does not show this revision as current yet');
    else if (current.revision !== revision) return lostTo(current);
  } catch (error) {
    warnings.push(`the store did not confirm that this revision is current: ${causeOf(error)}`);
  }
  await journal
    .sweep()
    .catch((error: unknown) => warnings.push(`older revisions were not cleared away: ${causeOf(error)}`));
  return { pushed: true, revision, triples, validation, warnings };
}

/** The endpoint that answers queries may be a replica that lags a little. */
async function confirm(check: () => Promise<void>): Promise<void> {
  for (const pauseMs of [500, 2000]) {
    if (
      await check().then(
        () => true,
        () => false,
      )
    )
      return;
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
  await check();
}
