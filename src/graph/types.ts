import type { FeedOptions, FeedRecord, FeedResult } from '../check/feed/types.js';
import type { AnalysisOptions, Coverage, CoverageOptions, TestReport } from '../govern/analysis/types.js';
import type { AuditFilter, AuditRecord, AutomateOptions, Outcome, Verification } from '../govern/automation/types.js';
import type { Parameters } from '../sparql/query/parameters.js';
import type { QueryResult } from '../sparql/query/results.js';
import type { Input } from '../load/read/files/inputs.js';
import type { BrandConfig, BrandGraph, BrandRequest } from '../resolve/types.js';
import type { ValidationReport } from '../validate/findings.js';
import type { ValidateOptions } from '../validate/validate.js';
import type { SourceOptions } from './sources.js';

export interface LoadOptions extends SourceOptions {
  /** The path of a project file. Its `graph` stands in for an empty list of inputs, and the other options win over it. */
  readonly config?: string | undefined;
  /** `n3` (the default), `oxigraph`, or the SPARQL endpoint of a server to which a graph was pushed. */
  readonly store?: 'n3' | 'oxigraph' | (string & {}) | undefined;
  /** On a server: its Graph Store endpoint, and the IRI under which the graph is kept. */
  readonly storeWrite?: string | undefined;
  readonly graph?: string | undefined;
  /** Makes the requests to that server, for one that wants them signed. */
  readonly fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /** Folders with saved queries of your own. */
  readonly queries?: readonly string[] | undefined;
  /** The folder with the automation state and the audit log. */
  readonly state?: string | undefined;
  /** Makes every request `strict`. */
  readonly strict?: boolean | undefined;
  /** Queries see the files as a plain RDF dataset, with blank nodes and named graphs and with no derived triple. */
  readonly stated?: boolean | undefined;
}

/** The options once a project file has been applied to them. */
export interface ProjectOptions extends LoadOptions {
  readonly projectFile?: string | undefined;
  /** For each validation that names no shapes of its own. */
  readonly shapes?: readonly Input[] | undefined;
  readonly defaultRequest?: BrandRequest | undefined;
}

export interface TestOptions extends AnalysisOptions {
  /** A git ref, from whose commit the tests are read. */
  readonly rev?: string | undefined;
}

/** A loaded set of Brando files. */
export interface Graph {
  /** A digest of the content. */
  readonly revision: string;
  validate(options?: ValidateOptions): Promise<ValidationReport>;
  /** Runs a saved query. */
  query(name: string, parameters?: Parameters): Promise<QueryResult>;
  /** Runs a query. With `parameters`, variables such as `?_brand_iri` are bound as in a saved query. */
  sparql(query: string, parameters?: Parameters): Promise<QueryResult>;
  /** The rules in force for a request. */
  resolve(request?: BrandRequest): Promise<BrandConfig>;
  /** Holds each row of a product feed to the rules for its own GTIN, category, brand, region and language. */
  checkFeed(rows: Iterable<FeedRecord> | AsyncIterable<FeedRecord>, options?: FeedOptions): Promise<FeedResult>;
  /** A brand with all its nodes. The name may be left out where there is only one. */
  brand(name?: string): Promise<BrandGraph>;
  /** Runs test files: those named, and each `*.test.yaml` in the folders named. */
  test(tests: Input | readonly Input[], options?: TestOptions): Promise<TestReport>;
  /** By region and channel, the strictest level in force for each risk tag. */
  coverage(options?: CoverageOptions): Promise<Coverage>;
  /** Evaluates the automation rules, or releases one. It needs the `state` option. */
  automate(options?: AutomateOptions): Promise<{ outcomes: Outcome[] }>;
  /** Reads the audit log, oldest first. */
  audit(filter?: AuditFilter): Promise<AuditRecord[]>;
  verifyAudit(): Promise<Verification>;
  close(): Promise<void>;
}
