import { InvalidArgumentError, Option } from 'commander';
import { FORMATTERS } from '../../common/diagnostics/formats.js';
import { uncapitalised } from '../../common/text.js';
import { REQUEST_FIELDS } from '../../rules/request-fields.js';

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, before: string[] = []) => [...before, value]);
}

/** For an input, of which a second value would push the first out unseen. */
export function once(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, before: string | undefined) => {
    if (before !== undefined) throw new InvalidArgumentError('give it only once');
    return value;
  });
}

function splitPair(pair: string): [key: string, value: string] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('write it as KEY=VALUE');
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

/** As `pairs`, where a key may have several values. */
export function listedPairs(flags: string, description: string): Option {
  return new Option(flags, description).argParser((pair, before: Record<string, string[]> = {}) => {
    const [key, value] = splitPair(pair);
    return { ...before, [key]: [...((Object.hasOwn(before, key) && before[key]) || []), value] };
  });
}

export function pairs(flags: string, description: string): Option {
  return new Option(flags, description).argParser((pair, before: Record<string, string> = {}) => {
    const [key, value] = splitPair(pair);
    if (Object.hasOwn(before, key)) throw new InvalidArgumentError(`${key} is given twice`);
    return { ...before, [key]: value };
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
export const taxonomy = () =>
  repeatable('--taxonomy <file>', "a tree of product codes: Google's file, a table, or SKOS");
export const rev = () => new Option('--rev <git-ref>', 'read the files as that commit has them');
export const allowHost = () => repeatable('--allow-host <host[:port]>', 'a host that may be reached');

export const config = () => [
  new Option('--config <file>', 'the project file (default: brandgraph.config.yaml, in this folder or above it)'),
  new Option('--no-config', 'read no project file'),
];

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
  taxonomy(),
  allowHost(),
  new Option('--store <store>', "n3, oxigraph, or a SPARQL endpoint's URL in place of the paths").default('n3'),
  graph(),
];

export const budget = () =>
  new Option('--budget <steps>', 'the most steps to spend on one brand (default: 50000000)').argParser((value) => {
    if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError('give a whole number');
    return Number(value);
  });
export const strict = () => new Option('--strict', uncapitalised(REQUEST_FIELDS.strict.meaning));

export const request = () =>
  Object.entries(REQUEST_FIELDS).map(([name, { kind, meaning }]) => {
    if (kind === 'facets') return pairs('--facet <key=value>', 'any further facet');
    if (kind === 'moment') return at();
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const value = kind === 'flag' ? '' : name === 'gtin' ? ' <digits>' : kind === 'name' ? ' <name>' : ' <value>';
    return new Option(flag + value, uncapitalised(meaning)).hideHelp(kind === 'alias');
  });

export const bom = () => new Option('--bom', 'start a CSV with a byte-order mark, so that Excel reads its accents');
