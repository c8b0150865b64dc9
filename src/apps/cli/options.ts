import { InvalidArgumentError, Option } from 'commander';
import { FORMATTERS } from '../../common/diagnostics/formats.js';

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, before: string[] = []) => [...before, value]);
}

export function pairs(flags: string, description: string): Option {
  return new Option(flags, description).argParser((pair, before: Record<string, string> = {}) => {
    const equals = pair.indexOf('=');
    if (equals < 1) throw new InvalidArgumentError('write it as KEY=VALUE');
    const key = pair.slice(0, equals);
    if (Object.hasOwn(before, key)) throw new InvalidArgumentError(`${key} is given twice`);
    return { ...before, [key]: pair.slice(equals + 1) };
  });
}

/** The first choice is the default. */
export function oneOf(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

export const format = (...choices: string[]) => oneOf('--format <format>', 'the output format', choices);
/** A command's own formats, and those that all commands with diagnostics share. */
export const diagnosticFormats = (...own: string[]) => [format(...own, ...Object.keys(FORMATTERS)), bom()];
export const output = () => new Option('--output <file>', 'write the result to a file, whole or not at all');
export const at = () => new Option('--at <time>', 'the moment at which time windows are judged (default: now)');
export const queries = () => repeatable('--queries <dir>', 'a folder with saved queries of your own');
export const vocab = () => repeatable('--vocab <file>', "a vocabulary to add: the publisher's, or your own terms");
export const rev = () => new Option('--rev <git-ref>', 'read the files as that commit has them');
export const allowHost = () => repeatable('--allow-host <host[:port]>', 'a host that may be reached');

export const state = () => new Option('--state <dir>', 'the folder with the automation overrides and the audit log');
export const failOn = () =>
  oneOf('--fail-on <severity>', 'the least severity that fails', ['violation', 'warning', 'info']);
export const shapes = () => repeatable('--shapes <file>', 'SHACL shapes of your own');
export const storeWrite = () =>
  new Option('--store-write <url>', "the server's Graph Store endpoint, where it is not the usual one");
export const graph = () =>
  new Option('--graph <iri>', 'the name of the graph on the server (default: urn:brandgraph:main)');

/** For every command that loads a graph. */
export const loading = () => [
  rev(),
  vocab(),
  allowHost(),
  new Option('--store <store>', "n3, oxigraph, or a SPARQL endpoint's URL in place of the paths").default('n3'),
  graph(),
];

export const budget = () =>
  new Option('--budget <steps>', 'the most steps to spend on one brand (default: 50000000)').argParser((value) => {
    if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError('give a whole number');
    return Number(value);
  });
export const strict = () => new Option('--strict', 'fail where a fuller request could have more restrictions');

export const request = () => [
  new Option('--brand <name>', 'the brand; may be left out where there is only one'),
  new Option('--context <name>', 'a context, in place of choosing one by the facets'),
  ...['region', 'channel', 'surface', 'language', 'persona', 'segment'].map(
    (facet) => new Option(`--${facet} <value>`, `the request's ${facet}`),
  ),
  ...['jurisdiction', 'market', 'country', 'locale'].map((alias) => new Option(`--${alias} <value>`).hideHelp()),
  pairs('--facet <key=value>', 'any further facet'),
  new Option('--category <name>', 'a product category, by name, code, department or class'),
  new Option('--gtin <digits>', "a product's GTIN"),
  new Option('--product <name>', 'a product'),
  at(),
  new Option('--only-selected', 'take restrictions from the selected context alone'),
  strict(),
];

export const bom = () => new Option('--bom', 'start a CSV with a byte-order mark, so that Excel reads its accents');
