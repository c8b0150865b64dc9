import { compile, readQuery } from '../../../sparql/query/catalogue.js';
import { formatAnswer, type ResultFormat } from '../../../sparql/query/formats.js';
import { markFor } from '../bom.js';
import { withGraph, type LoadFlags } from '../loading.js';
import type { Terminal } from '../terminal.js';

interface QueryFlags extends LoadFlags {
  readonly param?: Record<string, string>;
  readonly bom?: boolean;
  readonly format: ResultFormat;
}

export async function action([given = '', ...paths]: string[], flags: QueryFlags, terminal: Terminal): Promise<number> {
  const mark = markFor(flags);
  const isFile = /^[^{\n]*\.(?:rq|sparql)$/i.test(given);
  const query = isFile
    ? await readQuery(given)
    : /[\s{<]/.test(given)
      ? await compile('the query', given, 'query')
      : given;
  const answer = await withGraph(paths, flags, terminal, (graph) =>
    graph.use(({ runner }) => runner.run(query, flags.param, graph.view)),
  );
  await terminal.result(mark + (await formatAnswer(answer, flags.format, true)));
  answer.warnings?.forEach((warning) => terminal.warn(warning));
  return 0;
}
