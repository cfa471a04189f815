'use strict';
const js = require('@eslint/js');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = [
  { ignores: ['dist/', 'dist-cli/', 'coverage/', 'release/', '**/node_modules/'] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.{ts,mts,cts}'] })),
  {
    languageOptions: { globals: { ...globals.node } },
    rules: { eqeqeq: 'error' },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    // These forward `arguments` with `apply`, for a rest parameter would cost an array for every task.
    files: [
      'lib/core/guard.ts',
      'lib/core/stepwise.ts',
      'lib/flow/{loops,waterfall}.ts',
      'lib/queues/scheduler.ts',
    ],
    rules: { 'prefer-rest-params': 'off', 'prefer-spread': 'off' },
  },
  {
    files: ['**/*.ts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  { files: ['**/*.{js,mjs}'], rules: { 'no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['test/**', 'legacy/**'], languageOptions: { globals: globals.mocha } },
];
