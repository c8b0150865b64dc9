import { isProjectFile, isTestFile } from '../../../load/read/files/inputs.js';
import { formatOf } from '../texts.js';

// A brand's own files, its tests and the project file list the terms. They are no copy, and `--fix` must never rewrite them.

const JSON_OF_TERMS = /prohibited[_ -]?terms"\s*:/i;
const TABLE_OF_TERMS = /^(?=(?:.*[\t,;|])? *"?@?id"? *(?:[\t,;|]|$)).*prohibited[_ -]?terms"? *(?:[\t,;|]|$)/im;
const YAML_OF_RULES =
  /(?:^|[{,])[ \t-]{0,200}["']?(?:brando:)?(?:prohibited[_ -]?terms|must[_ -]?(?:not[_ -]?)?dos)["']?[ \t]*:/im;
/** A key of a node, at the top of a file. A locale has such keys only further in. */
const YAML_OF_NODES =
  /^(?:- +| {2})?["']?@(?:id|type|context|graph)["']?[ \t]*:|^(?:- +)?(?:id|type|context|graph)[ \t]*:/m;
/** The project file, under whatever name `--config` gives it. */
const listsChecks = (text: string) => /^check[ \t]*:/m.test(text) && /^[ \t]*-[ {]+(?:files|feed)[ \t]*:/m.test(text);

async function hasBrandoKey(path: string, text: string): Promise<boolean> {
  const [{ looksLikeBrando }, { builtInVocabulary }] = await Promise.all([
    import('../../../load/read/detect.js'),
    import('../../../load/vocabulary/declarations.js'),
  ]);
  return looksLikeBrando(path, 'yaml', text, builtInVocabulary());
}

/** `perhaps` is for a file such as a locale with the key `tagline`, which is checked and never rewritten. */
export async function isOwnFile(path: string, text: string): Promise<'yes' | 'perhaps' | 'no'> {
  const format = formatOf(path);
  if (format === 'json') return JSON_OF_TERMS.test(text) ? 'yes' : 'no';
  if (format !== 'yaml') return /\.txt$/i.test(path) && TABLE_OF_TERMS.test(text.slice(0, 4096)) ? 'yes' : 'no';
  if (isTestFile(path) || isProjectFile(path) || listsChecks(text) || YAML_OF_RULES.test(text)) return 'yes';
  if (!(await hasBrandoKey(path, text))) return 'no';
  return YAML_OF_NODES.test(text) ? 'yes' : 'perhaps';
}
