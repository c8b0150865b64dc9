import { setTimeout as sleep } from 'node:timers/promises';
import { BrandgraphError, causeOf } from '../../../common/errors.js';
import { withoutSecrets } from '../../../common/network.js';
import { quote } from '../../../common/text.js';
import { xsd } from '../../../load/vocabulary/namespaces.js';
import type { Binding, RdfTerm } from '../store.js';

interface ClientOptions {
  readonly store: string;
  readonly storeWrite?: string | undefined;
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  readonly timeoutMs?: number | undefined;
  /** For a push. A reader has someone waiting, and goes on with what it holds. */
  readonly retriesQueries?: boolean;
}

interface HttpReply {
  readonly status: number;
  readonly headers: Headers;
  readonly body: string;
}

export interface ResultPage {
  readonly variables: readonly string[];
  readonly bindings: readonly Binding[];
  readonly boolean: boolean | undefined;
  /** The server says that it stopped at its row cap. */
  readonly isCapped: boolean;
}

/** Well under the time for which a replaced revision is kept. */
const DEFAULT_TIMEOUT_MS = 120_000;

const RETRY_PAUSES_MS = [250, 500, 1000, 2000];
const MAX_RETRY_AFTER_MS = 60_000;

/** The usual Graph Store endpoints of the servers that have this query endpoint, the likeliest first. */
function writeUrlsOf(url: URL): string[] {
  const path = url.pathname.replace(/\/$/, '');
  const beside = (name: string) => path.replace(/(?:\/(?:query|sparql))?$/, name);
  let guesses = [beside('/data'), beside('/store')];
  if (url.hostname.endsWith('.neptune.amazonaws.com')) guesses = [`${path}/gsp/`];
  else if (path === '/sparql') guesses = ['/sparql-graph-crud', '/store'];
  else if (path === '/query') guesses = ['/store', '/data'];
  else if (/\/repositories\/[^/]+$/.test(path)) guesses = [`${path}/rdf-graphs/service`];
  return guesses.map((guess) => new URL(guess + url.search, url).href);
}

/** A 500 is among them since servers give it for a clash of two writes. */
const isPassing = ({ status }: HttpReply) => [408, 429, 500, 502, 503, 504].includes(status);

/** `Retry-After` is in seconds, or a date. */
function askedPauseMs({ headers }: HttpReply): number {
  const asked = headers.get('retry-after') ?? '';
  return (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || 0;
}

/** Only for a request that does no harm if it arrives twice. One that ran out of time is not sent again. */
async function retrying(send: () => Promise<HttpReply>): Promise<HttpReply> {
  for (const pauseMs of RETRY_PAUSES_MS) {
    const reply = await send().catch((error: unknown) => {
      if (error instanceof BrandgraphError && error.code === 'store-unavailable') return undefined;
      throw error;
    });
    const askedMs = reply ? askedPauseMs(reply) : 0;
    if (reply && (!isPassing(reply) || askedMs > MAX_RETRY_AFTER_MS)) return reply;
    // By chance, so that two writers which clashed do not clash again.
    await sleep(Math.max(askedMs, pauseMs * (0.5 + Math.random() / 2)));
  }
  return send();
}

function urlOf(address: string): URL {
  if (!URL.canParse(address)) throw new BrandgraphError('bad-argument', "the store's address is not a URL");
  const url = new URL(address);
  if (url.username || url.password)
    throw new BrandgraphError(
      'bad-argument',
      "take the credentials out of the store's URL, and set BRANDGRAPH_STORE_USER and BRANDGRAPH_STORE_PASSWORD",
    );
  return url;
}

/** The SPARQL 1.1 Protocol and Graph Store Protocol, as far as every server has them. */
export class Client {
  readonly name: string;
  private writeUrls: readonly string[];
  private readonly authorization: string | undefined;
  private readonly secrets: string[];

  constructor(private readonly options: ClientOptions) {
    this.name = withoutSecrets(urlOf(options.store).href);
    this.writeUrls =
      options.storeWrite === undefined ? writeUrlsOf(urlOf(options.store)) : [urlOf(options.storeWrite).href];
    const {
      BRANDGRAPH_STORE_USER: user,
      BRANDGRAPH_STORE_PASSWORD: password = '',
      BRANDGRAPH_STORE_TOKEN: token,
    } = process.env;
    const basic = user && Buffer.from(`${user}:${password}`).toString('base64');
    this.authorization = token ? `Bearer ${token.trim()}` : basic ? `Basic ${basic}` : undefined;
    const queries = [options.store, ...this.writeUrls].map((url) => urlOf(url).search.slice(1));
    this.secrets = [token?.trim(), basic, password, ...queries].filter((secret): secret is string => Boolean(secret));
  }

  /** A server may echo a request's headers or address in its error page. */
  private failure(
    code: 'store-unavailable' | 'bad-store' | 'bad-query' | 'timeout',
    url: string,
    cause: string,
  ): BrandgraphError {
    const clean = this.secrets.reduce(
      (text, secret) => text.replaceAll(secret, '***'),
      cause.replaceAll(url, withoutSecrets(url)),
    );
    return new BrandgraphError(code, `the store at ${quote(withoutSecrets(url), 200)} ${clean.slice(0, 400)}`);
  }

  private async send(
    url: string,
    init: RequestInit,
    timeoutMs = this.options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
  ): Promise<HttpReply> {
    const signal = AbortSignal.timeout(timeoutMs);
    const headers = {
      ...(init.headers as Record<string, string>),
      ...(this.authorization && { authorization: this.authorization }),
    };
    try {
      // A redirect is not followed, since it could take the credentials elsewhere.
      const response = await (this.options.fetch ?? fetch)(url, { ...init, headers, signal, redirect: 'manual' });
      return { status: response.status, headers: response.headers, body: await response.text() };
    } catch (error) {
      throw signal.aborted
        ? this.failure('timeout', url, `gave no answer within ${timeoutMs / 1000} s`)
        : this.failure('store-unavailable', url, `cannot be reached: ${causeOf(error)}`);
    }
  }

  private refusal(url: string, status: number, body: string, isWrite: boolean): BrandgraphError {
    const said = body
      .replace(/<(?:head|style)>[^]*?<\/(?:head|style)>|<\/?[a-z!][^>:]*>/gi, ' ')
      .trim()
      .split('\n')[0]
      ?.trimEnd();
    if (status === 401 || status === 403)
      return this.failure(
        'bad-store',
        url,
        `answered ${status}; check BRANDGRAPH_STORE_USER and BRANDGRAPH_STORE_PASSWORD, or BRANDGRAPH_STORE_TOKEN${isWrite ? ', and that the server lets this user write' : ''}`,
      );
    const hint = isWrite
      ? ' to a write (--store-write names the Graph Store endpoint)'
      : status === 404 || status === 405
        ? ' (--store names the query endpoint)'
        : '';
    const code =
      status === 400 && !isWrite ? 'bad-query' : status > 500 || status === 429 ? 'store-unavailable' : 'bad-store';
    return this.failure(code, url, `answered ${status}${hint}${said ? `: ${said}` : ''}`);
  }

  async query(query: string, timeoutMs?: number): Promise<ResultPage> {
    const url = this.options.store;
    // As a form: Virtuoso hangs on application/sparql-query.
    const request = {
      method: 'POST',
      body: new URLSearchParams({ query }).toString(),
      headers: { 'content-type': 'application/x-www-form-urlencoded', accept: 'application/sparql-results+json' },
    };
    const send = () => this.send(url, request, timeoutMs);
    const { status, headers, body } = await (this.options.retriesQueries ? retrying(send) : send());
    if (status !== 200 && status !== 206) throw this.refusal(url, status, body, false);
    if (headers.get('x-sql-state') === 'S1TAT')
      throw this.failure('timeout', url, 'ran out of time and gave only a part of the answer');
    try {
      const { head, results, boolean } = JSON.parse(body) as {
        head: { vars?: string[] };
        results?: { bindings: Binding[] };
        boolean?: boolean;
      };
      if (!results && typeof boolean !== 'boolean') throw new Error('neither rows nor a boolean');
      return {
        variables: head.vars ?? [],
        bindings: (results?.bindings ?? []).map(standard),
        boolean,
        isCapped: headers.has('x-sparql-maxrows'),
      };
    } catch {
      throw this.failure('bad-store', url, 'did not answer with SPARQL results in JSON; is it a query endpoint?');
    }
  }

  /** Every write can be repeated: a graph is a set, and our triples have no blank nodes. */
  private async write(method: 'POST' | 'DELETE', graph: string, triples?: string): Promise<void> {
    // N-Triples is Turtle, and more servers know that media type.
    const headers = { accept: '*/*', ...(triples !== undefined && { 'content-type': 'text/turtle' }) };
    let refusal: BrandgraphError | undefined;
    for (const endpoint of this.writeUrls) {
      const url = new URL(endpoint);
      url.searchParams.set('graph', graph);
      const { status, body } = await retrying(() =>
        this.send(url.href, { method, body: triples, headers }, DEFAULT_TIMEOUT_MS),
      );
      if (status < 300) {
        this.writeUrls = [endpoint];
        return;
      }
      if (status !== 404) throw this.refusal(url.href, status, body, true);
      if (method === 'POST') refusal ??= this.refusal(url.href, status, body, true);
    }
    if (refusal) throw refusal;
  }

  add(graph: string, triples: string): Promise<void> {
    return this.write('POST', graph, triples);
  }

  drop(graph: string): Promise<void> {
    return this.write('DELETE', graph);
  }
}

/** Terms as the other stores give them. Virtuoso writes `typed-literal`, and a boolean as 1 or 0. */
function standard(binding: Binding): Binding {
  const termOf = ({ type, value, datatype, 'xml:lang': language }: RdfTerm): RdfTerm => {
    if (type === 'uri' || type === 'bnode') return { type, value };
    if (language) return { type: 'literal', value, 'xml:lang': language };
    if (!datatype || datatype === xsd('string')) return { type: 'literal', value };
    return {
      type: 'literal',
      value: datatype === xsd('boolean') ? String(value === 'true' || value === '1') : value,
      datatype,
    };
  };
  return Object.fromEntries(Object.entries(binding).map(([name, term]) => [name, termOf(term)]));
}
