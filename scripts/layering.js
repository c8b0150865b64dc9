// The lint rule that keeps imports one-way. It resolves each path, so the depth of a file makes no difference.
import { posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file of src/ imports from its own layer and from those before it. A file in no layer is an error. */
const LAYERS = [
  'common/',
  'rules/',
  'load/vocabulary/',
  'load/read/',
  'load/nodes/',
  'load/payloads/',
  'load/derive/',
  'load/faults/',
  'load/derivation.',
  'load/write/',
  'sparql/store/',
  'sparql/query/',
  'validate/',
  'resolve/',
  'check/',
  'govern/analysis/',
  'govern/automation/',
  'govern/report/',
  'graph/',
  'apps/',
];

/** All that `rules/` may import from outside itself. Each runs in a browser, and holds no store. */
const PURE = [/^common\/(collections|text)\.js$/, /^@orama\/stemmers\//, /^lru-cache$/, /^re2js$/];

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));

/** The files directly in src/ are the package's entry points, which come after all layers. */
const layerOf = (path) => (path.includes('/') ? LAYERS.findIndex((layer) => path.startsWith(layer)) : LAYERS.length);

function objectionTo(file, specifier) {
  const isRelative = specifier.startsWith('.');
  const target = isRelative ? posix.join(posix.dirname(file), specifier) : specifier;
  if (file.startsWith('rules/') && !target.startsWith('rules/') && !PURE.some((pure) => pure.test(target)))
    return `The rules stay pure, so they cannot import \`${target}\`.`;
  if (isRelative && layerOf(target) > layerOf(file))
    return `\`${target}\` is in a later layer than \`${LAYERS[layerOf(file)]}\`.`;
  return undefined;
}

export const layering = {
  create(context) {
    const file = relative(SOURCE, context.filename).replaceAll(sep, '/');
    if (layerOf(file) === -1)
      return {
        Program: (node) => context.report({ node, message: 'Give this folder a layer in scripts/layering.js.' }),
      };

    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && objectionTo(file, source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
