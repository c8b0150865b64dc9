import { printable, toJson } from '../../../common/text.js';
import { Catalogue, describeQuery } from '../../../sparql/query/catalogue.js';
import type { Terminal } from '../terminal.js';

interface QueriesFlags {
  readonly queries?: string[];
  readonly format: 'text' | 'json';
}

export async function action(_: string[], flags: QueriesFlags, terminal: Terminal): Promise<number> {
  const queries = (await (await Catalogue.open(flags.queries)).all()).map(describeQuery);
  const entry = ({ name, summary, parameters }: (typeof queries)[number]) => {
    const usage = parameters
      .map((parameter) => (parameter.required ? ` ${parameter.name}` : ` [${parameter.name}]`))
      .join('');
    return `${terminal.paint('bold', printable(name))}${usage}\n${summary && `    ${printable(summary)}\n`}`;
  };
  await terminal.result(flags.format === 'json' ? toJson(queries) : queries.map(entry).join(''));
  return 0;
}
