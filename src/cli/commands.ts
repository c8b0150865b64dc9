import { Option } from 'commander';
import {
  allowHost,
  at,
  format,
  loading,
  oneOf,
  output,
  pairs,
  queries,
  repeatable,
  request,
  vocab,
} from './options.js';
import type { Terminal } from './terminal.js';

/** Runs a command and gives its exit status. Each command declares the type of its own options. */
export type Action = (args: string[], options: never, terminal: Terminal) => Promise<number>;

export interface CommandSpec {
  readonly usage: string;
  readonly description: string;
  readonly options: () => Option[];
  /** Imported late, so that a command pays only for the libraries that it uses. */
  readonly load: () => Promise<{ action: Action }>;
}

export const COMMANDS: readonly CommandSpec[] = [
  {
    usage: 'report [path...]',
    description: "show conformance, risk tags, and each context's policies and vocabulary",
    options: () => [at(), format('text', 'json', 'markdown'), output(), ...loading()],
    load: () => import('./commands/report.js'),
  },
  {
    usage: 'validate [path...]',
    description: 'check files against the Brando shapes; exits 1 on a violation',
    options: () => [
      format('text', 'json', 'sarif', 'junit', 'turtle', 'jsonld'),
      oneOf('--fail-on <severity>', 'the least severity that fails', ['violation', 'warning', 'info']),
      repeatable('--shapes <file>', 'SHACL Core shapes of your own'),
      output(),
      ...loading(),
    ],
    load: () => import('./commands/validate.js'),
  },
  {
    usage: 'query <query> [path...]',
    description: 'run a saved query by name, a .rq file, or SPARQL given inline',
    options: () => [
      pairs('--param <key=value>', "a value for one of the query's parameters"),
      format('table', 'json', 'csv', 'tsv', 'xml', 'turtle', 'ntriples', 'jsonld'),
      output(),
      queries(),
      ...loading(),
    ],
    load: () => import('./commands/query.js'),
  },
  {
    usage: 'queries',
    description: 'list the saved queries and their parameters',
    options: () => [format('text', 'json'), output(), queries()],
    load: () => import('./commands/queries.js'),
  },
  {
    usage: 'shapes',
    description: 'print the SHACL shapes as Turtle',
    options: () => [output(), vocab(), allowHost()],
    load: () => import('./commands/shapes.js'),
  },
  {
    usage: 'convert [path...]',
    description: 'write the files as one standard JSON-LD, YAML, Turtle or N-Triples document',
    options: () => [
      new Option('--format <format>', "the output format (default: by --output's extension, else jsonld)").choices([
        'jsonld',
        'yaml',
        'turtle',
        'ntriples',
      ]),
      oneOf('--spelling <spelling>', 'VerbalIdentity or VerbalToken', ['identity', 'token']),
      new Option('--derived', 'add the bg: triples, as queries and shapes see the graph'),
      output(),
      ...loading(),
    ],
    load: () => import('./commands/convert.js'),
  },
  {
    usage: 'resolve [path...]',
    description: 'show the rules in force for a request, or the system prompt made of them',
    options: () => [...request(), format('text', 'json', 'prompt'), output(), ...loading()],
    load: () => import('./commands/resolve.js'),
  },
  {
    usage: 'check [path...]',
    description: 'find prohibited terms in a text, in files or in standard input; exits 1 on a match',
    options: () => [
      ...request(),
      new Option('--text <text>', 'the text to check'),
      new Option('--file <files...>', 'files to check; - is standard input'),
      format('text', 'json', 'sarif'),
      output(),
      ...loading(),
    ],
    load: () => import('./commands/check.js'),
  },
  {
    usage: 'mcp [path...]',
    description: 'serve the rules to a language model over MCP, on standard input and output',
    options: () => loading(),
    load: () => import('./commands/mcp.js'),
  },
];
