import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import * as imports from './scripts/import-rules.js';

const TESTS = ['**/*.test.ts', 'ts-host/test-rigs/**'];
const host = (names) => names.split(' ').map((name) => `ts-host/${name}`);
const PORTABLE = [
  'as-core',
  'translator',
  ...host('common chip network parts boards firmware machine tools'),
];
/** Each may import only from those before it. */
const FOLDERS = [...PORTABLE, ...host('node cli entries test-rigs'), 'workbench', 'bench'];

const NODE = {
  regex: `^(node:|(${builtinModules.join('|')})$)|ts-host/(node|cli)/`,
  message: 'Only ts-host/node and ts-host/cli may import from Node.',
};
const CORE_INTERNALS = {
  regex: 'as-core/(?!layout$|generated/wasm$)',
  message: 'Only the layout is shared.',
};
const restrict = (folders, ...patterns) => ({
  files: folders.map((folder) => `${folder}/**`),
  ignores: TESTS,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['dist', '**/generated'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    plugins: { imports },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'imports/one-way': ['error', ...FOLDERS],
      'imports/no-circle': 'error',
    },
  },
  restrict(['ts-host'], CORE_INTERNALS),
  restrict([...PORTABLE, 'workbench'], NODE, CORE_INTERNALS),
);
