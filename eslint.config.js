import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { layering } from './scripts/layering.js';

export default typescript.config(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  { files: ['src/**/*.ts'], plugins: { local: { rules: { layering } } }, rules: { 'local/layering': 'error' } },
  {
    files: ['src/rules/**/*.ts'],
    rules: {
      'no-restricted-globals': ['error', 'process', 'Buffer'],
    },
  },
  {
    files: ['src/apps/dashboard/**/*.ts', 'src/govern/report/html/**/*.ts'],
    ignores: ['src/apps/dashboard/dom.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: 'Use `show`, which takes only what the `html` tag has escaped.',
        })),
      ],
    },
  },
);
