'use strict';
const js = require('@eslint/js');
const es = require('eslint-plugin-es-x');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** The built-ins that came after ES5. Newer syntax is allowed, for the build lowers it. */
const NEWER_BUILT_INS =
  /^no-(map|set|weak-map|weak-set|weakrefs|proxy|reflect|symbol|(array|object|string|number|math|promise|symbol)-(?!super|pad)[\w-]+)$/;
/** Our own objects have properties of these names, which the rules cannot tell from the built-in ones. */
const AMBIGUOUS = /(prototype-(keys|entries|description)|promise-any)$/;
const plugin = es.default ?? es;

module.exports = [
  { ignores: ['dist/', 'dist-cli/', 'coverage/', 'release/', '**/node_modules/', 'examples/library/dist/'] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.{ts,mts,cts}'] })),
  {
    languageOptions: { globals: { ...globals.node } },
    rules: { eqeqeq: 'error', 'no-duplicate-imports': ['error', { allowSeparateTypeImports: true }] },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    // These forward `arguments` with `apply`, for a rest parameter would cost an array for every task.
    files: [
      'lib/core/call/guard.ts',
      'lib/core/iterate/general-loop.ts',
      'lib/flow/{loops,waterfall}.ts',
      'lib/queues/scheduler.ts',
    ],
    rules: { 'prefer-rest-params': 'off', 'prefer-spread': 'off' },
  },
  {
    files: ['**/*.ts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    // What goes into the ES5 builds gets newer built-ins from core/platform/built-ins.ts.
    files: ['lib/{core,collections,flow,queues,wrappers,adapters,compat}/**/*.ts'],
    ignores: ['lib/core/platform/built-ins*.ts', 'lib/wrappers/read-all.ts', 'lib/compat/releases.ts'],
    plugins: { 'es-x': plugin },
    settings: { 'es-x': { aggressive: true } },
    rules: {
      ...Object.fromEntries(
        Object.entries(plugin.configs['flat/restrict-to-es5'].rules).filter(
          ([name]) => NEWER_BUILT_INS.test(name.slice('es-x/'.length)) && !AMBIGUOUS.test(name),
        ),
      ),
      'no-restricted-syntax': [
        'error',
        ...['NewExpression[callee.name="Promise"]', 'MemberExpression[object.name="Promise"]'].map(
          (selector) => ({
            selector,
            message: 'ES5 engines have no Promise. Use core/platform/built-ins.ts.',
          }),
        ),
      ],
    },
  },
  { files: ['**/*.{js,mjs}'], rules: { 'no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['test/**', 'legacy/**'], languageOptions: { globals: globals.mocha } },
];
