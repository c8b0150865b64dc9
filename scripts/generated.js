import { readFileSync } from 'node:fs';
import prettier from 'prettier';
import { CODES, SEVERITIES } from '../dist/common/codes.js';
import { Catalogue, describeQuery } from '../dist/sparql/query/catalogue.js';
import { shapeFiles } from '../dist/validate/shapes.js';
import { builtInVocabulary } from '../dist/load/vocabulary/declarations.js';
import { localeData } from './locale-data.js';
import { modelTypes } from './model-types.js';
import { vocabularyPage } from './vocabulary-page.js';

const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');

/** A docs page with new text between its two `generated` comments. */
function withSection(path, text) {
  return readFileSync(path, 'utf8').replace(
    /(?<=<!-- generated -->\n)[^]*(?=<!-- \/generated -->)/,
    () => `\n${text}\n`,
  );
}

function codesSection() {
  return SEVERITIES.map((severity) => {
    const rows = Object.entries(CODES).filter(([, [own]]) => own === severity);
    return `## Severity: ${severity}\n\n${table(
      ['Code', 'Meaning', 'Fix'],
      rows.map(([code, [, meaning, fix]]) => [`\`${code}\``, meaning, fix]),
    )}`;
  }).join('\n');
}

async function queriesSection() {
  const rows = (await (await Catalogue.open()).all()).map((query) => {
    const { name, summary, parameters } = describeQuery(query);
    const columns = query.syntax.variables.map((item) => (item.variable ?? item).value);
    return [
      `\`${name}\``,
      summary,
      parameters.map((one) => (one.required ? `**${one.name}**` : one.name)).join(', '),
      columns.join(', '),
    ];
  });
  return table(['Name', 'Gives', 'Parameters', 'Columns'], rows);
}

const formatted = async (source) =>
  prettier.format(source, { ...(await prettier.resolveConfig('package.json')), parser: 'typescript' });

/** The content that each generated file should have, by path. */
export async function generatedFiles() {
  const shapes = shapeFiles(builtInVocabulary());
  return {
    'shapes/vocabulary.ttl': shapes['vocabulary.ttl'],
    'shapes/faults.ttl': shapes['faults.ttl'],
    'src/resolve/model/types.ts': await formatted(modelTypes()),
    'src/rules/scope/locale-data.ts': await formatted(localeData()),
    'docs/findings.md': withSection('docs/findings.md', codesSection()),
    'docs/vocabulary.md': withSection('docs/vocabulary.md', vocabularyPage(table)),
    'docs/queries.md': withSection('docs/queries.md', await queriesSection()),
  };
}
