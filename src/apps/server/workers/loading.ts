import type { Derivation } from '../../../load/derive/derive.js';
import { emitGraph, jsonOf } from '../../../load/derive/triples.js';
import type { Facts } from '../../../load/derive/facts.js';
import { Kept, loadSources, revisionOf, type Sources } from '../../../graph/sources.js';
import { packFacts, type PackedFacts } from '../../../sparql/query/facts-directory.js';
import type { Triple } from '../../../load/read/statement.js';
import { asStated } from '../../../sparql/store/stated.js';
import { validate } from '../../../validate/validate.js';
import { pack, type Settings, type Tasks } from './protocol.js';

function factsOf(derivation: Derivation): PackedFacts {
  const { nodes, facts, taxonomy } = derivation;
  return packFacts(
    [...nodes.values()].map((node) => [facts.get(node.id) as Facts, jsonOf(node, derivation)]),
    taxonomy,
  );
}

/** The tasks of a worker that reads files. A second load parses only those that have changed. */
export function loadingTasks(settings: Settings): Pick<Tasks, 'load' | 'triples' | 'base' | 'validate'> {
  const kept = new Kept();
  let last: Sources | undefined;
  const reportOn = async ({ reading, derivation }: Sources) =>
    (await validate(reading, derivation, { shapes: settings.shapes }, settings.allowHosts)).report;

  return {
    async load({ paths, willReload }) {
      const warnings: string[] = [];
      last = undefined;
      const sources = await loadSources(paths, {
        ...settings,
        kept: willReload ? kept : undefined,
        onWarning: (message) => warnings.push(message),
      });
      const { derivation } = (last = sources);
      return {
        revision: revisionOf(derivation),
        report: await reportOn(sources),
        warnings,
        facts: factsOf(derivation),
      };
    },
    triples() {
      const { derivation, statements } = last as Sources;
      last = undefined;
      const derived = pack((emit) =>
        emitGraph(
          derivation,
          (subject, predicate, value) => {
            const { subject: statedOf, predicate: statedAs } = value as Partial<Triple>;
            if (statedOf !== subject || statedAs !== predicate) emit(subject, predicate, value);
          },
          false,
        ),
      );
      return Promise.resolve({ stated: pack(asStated(statements)), derived });
    },
    async base({ paths, ref, ...files }) {
      // The base may lack a brand that the change adds.
      const { derivation } = await loadSources(paths, { ...settings, ...files, rev: ref, allowEmpty: true });
      return { revision: revisionOf(derivation), facts: factsOf(derivation) };
    },
    validate: async (document) => reportOn(await loadSources([document], { ...settings, keepGoing: true })),
  };
}
