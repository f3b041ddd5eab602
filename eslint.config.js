import js from '@eslint/js';
import tseslint from 'typescript-eslint';
import { importRules } from './scripts/import-rules.mjs';

// Top to bottom. A folder may import from the rows below it, never from those above.
const layers = [
  ['codegen/cli'],
  ['studio'],
  ['codegen'],
  ['src/nestjs', 'src/testing'],
  ['src/client'],
  ['src/migration'],
  ['src/repository'],
  ['src/exchange'],
  ['src/schema', 'src/query'],
  ['src/dialect'],
  ['src/model'],
  ['src/session'],
  ['src/rpc'],
  ['src/wire'],
  ['src/core'],
  ['thrift'],
];

export default tseslint.config(
  { ignores: ['**/dist/', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
    // checkArgumentCount reads `arguments`, which keeps a rest parameter out of the public signatures.
    rules: { eqeqeq: ['error', 'always', { null: 'ignore' }], 'prefer-rest-params': 'off' },
  },
  {
    files: ['src/**/*.ts', 'studio/**/*.{ts,tsx}', 'codegen/**/*.ts', 'thrift/**/*.ts'],
    plugins: { imports: importRules },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'imports/no-circles': 'error',
      'imports/point-down': ['error', layers],
    },
  },
  {
    files: ['src/**/*.ts'],
    // The native API has both kinds of session, and a declaration is checked below the dialects.
    ignores: [
      'src/dialect/**',
      'src/session/**',
      'src/model/declare/definition.ts',
      'src/model/declare/define-storage.ts',
    ],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'Literal[value=/^(tree|table)$/], TemplateElement[value.raw=/^(tree|table)$/]',
          message: 'What differs between the tree and tables belongs behind Dialect, in src/dialect/.',
        },
      ],
    },
  },
  {
    files: ['studio/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '/(src/(?!index\\.js$)|thrift/)',
              message: 'The studio uses only the public API, src/index.ts.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['test/**'],
    rules: { '@typescript-eslint/no-unused-expressions': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
  {
    files: ['src/**/*.ts', 'thrift/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { name: 'ts-morph', message: 'Only codegen/ loads it.' }] },
  },
);
