'use strict';
// Puts the whole description of each function into the built declarations, where editors read it.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { describeEntries, resultLabel } = require('./entries');

function commentOf(fn, examples) {
  const returns =
    resultLabel(fn) === 'Result' ? `The result, by callback or promise: ${fn.result}` : fn.result;
  const lines = [
    fn.text,
    ...fn.parameters.map(([name, text]) => `@param ${name} ${text}`),
    `@returns ${returns}`,
    ...examples.flatMap((example) => ['@example', ...example.split('\n')]),
  ];
  return `/**\n${lines.map((line) => ` * ${line}\n`).join('')} */\n`;
}

/** Gives each declaration that `comments` names a statement of its own, under that comment. */
function document(file, comments) {
  const source = ts.createSourceFile(file, fs.readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const statements = source.statements.map((statement) => {
    const declarations = statement.declarationList?.declarations ?? [statement];
    if (!declarations.some(({ name }) => comments.has(name?.getText()))) return statement.getFullText();
    const textOf = (each) =>
      each === statement ? each.getText() : `export declare const ${each.getText()};`;
    return declarations.map((each) => `\n${comments.get(each.name.getText()) ?? ''}${textOf(each)}`).join('');
  });
  fs.writeFileSync(file, `${statements.join('')}\n`);
}

/** Returns the function that writes the comment for a function of an exact entry. */
function documentDeclarations(dist) {
  const entries = describeEntries();
  const files = new Map();
  for (const { functions, pasteable } of Object.values(entries)) {
    for (const fn of functions) {
      const file = path.join(dist, fn.source.replace(/\.ts$/, '.d.ts'));
      files.set(
        file,
        (files.get(file) ?? new Map()).set(
          fn.declaredAs,
          commentOf(fn, fn.examples.slice(0, 1).map(pasteable)),
        ),
      );
    }
  }
  for (const [file, comments] of files) document(file, comments);

  return (major, wanted) => {
    const { functions, specifier } = entries[major === 3 ? 'main' : `v${major}`];
    const { text } = functions.find(({ name, aliases }) => [name, ...aliases].includes(wanted));
    return `/** ${text} The parameters are those in \`${specifier}\`, without its additions. */\n`;
  };
}

module.exports = { documentDeclarations };
