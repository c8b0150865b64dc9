import { addReader, type DocumentFormat, type CommandLineFormat } from '../read.js';

// Some of these need Node, so nothing that `brandgraph/runtime` imports may lead here.

const FILE_READERS = {
  po: async () => (await import('./po.js')).readPo,
  yaml: async () => (await import('./yaml.js')).readYaml,
  xml: async () => (await import('./xml.js')).readXml,
  docx: async () => (await import('./docx.js')).readDocx,
} satisfies Record<CommandLineFormat, unknown>;

/** Makes a format ready for `readDocument`. Those of `TEXT_FORMATS` always are. */
export async function loadReader(format: DocumentFormat): Promise<void> {
  if (format in FILE_READERS) addReader(format, await FILE_READERS[format as CommandLineFormat]());
}
