import type { Severity } from '../../../common/codes.js';
import { BrandgraphError } from '../../../common/errors.js';
import { toJson } from '../../../common/text.js';
import { loadSources, localStoreOf } from '../../../graph/sources.js';
import { diagnoseFindings } from '../../../validate/formats/diagnostics.js';
import { findingsText } from '../../../validate/formats/text.js';
import { reportTriples } from '../../../validate/formats/w3c.js';
import { validate, type Validation } from '../../../validate/validate.js';
import { writeRdf } from '../../../load/write/rdf.js';
import { loadOptions, withGraph, type LoadFlags } from '../loading.js';
import { resultWriter, type ResultFlags } from '../results.js';
import type { Terminal } from '../terminal.js';

interface ValidateFlags extends LoadFlags, ResultFlags<'text' | 'json' | 'turtle' | 'jsonld'> {
  readonly failOn: Severity;
  readonly full?: boolean;
}

async function validateFiles(paths: string[], flags: ValidateFlags, terminal: Terminal): Promise<Validation> {
  const { reading, derivation } = await loadSources(paths, { ...loadOptions(flags, terminal), keepGoing: true });
  terminal.progress('validating');
  return validate(reading, derivation, flags, flags.allowHost ?? []);
}

async function storedValidation(paths: string[], flags: ValidateFlags, terminal: Terminal): Promise<Validation> {
  if (flags.format === 'turtle' || flags.format === 'jsonld')
    throw new BrandgraphError(
      'bad-argument',
      'a store holds the findings from its push, but no W3C report; validate the files for that',
    );
  return { report: await withGraph(paths, flags, terminal, (graph) => graph.validate(flags)), results: new Map() };
}

export async function action(paths: string[], flags: ValidateFlags, terminal: Terminal): Promise<number> {
  const write = resultWriter(flags, terminal);
  const validation = await (localStoreOf(flags.store) ? validateFiles : storedValidation)(paths, flags, terminal);
  const { report } = validation;
  return write(diagnoseFindings(report), {
    text: () => findingsText(report, terminal.paint, flags.full),
    json: () => toJson(report),
    turtle: () => writeRdf(reportTriples(validation), 'turtle'),
    jsonld: () => writeRdf(reportTriples(validation), 'jsonld'),
  });
}
