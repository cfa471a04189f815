'use strict';
// Asks the compiler what an entry point exports: names, aliases, forms of call and doc comments.
const path = require('node:path');
const ts = require('typescript');
const { sourceOf } = require('../layout');

const root = path.join(__dirname, '../..');
const { config } = ts.readConfigFile(path.join(root, 'tsconfig.json'), ts.sys.readFile);
const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();

const oneLine = (parts) =>
  ts
    .displayPartsToString(parts)
    .replace(/\s*\n\s*/g, ' ')
    .replace(/(\{@link \w+) \}/g, '$1}');
const textOf = (symbol) => oneLine(symbol.getDocumentationComment(checker));
const labelOf = ({ name, dotDotDotToken, questionToken }) =>
  `${dotDotDotToken ? '...' : ''}${name.getText()}${questionToken ? '?' : ''}`;

function parametersOf(signature) {
  return signature.parameters.flatMap((parameter) => {
    // A rest parameter named `check` is there for the types alone.
    if (parameter.name === 'check') return [];
    const labels = checker.getTypeOfSymbol(parameter).target?.labeledElementDeclarations;
    const declaration = parameter.valueDeclaration;
    if (declaration.dotDotDotToken && checker.isTupleType(checker.getTypeOfSymbol(parameter)))
      return labels?.every(Boolean) ? labels.map(labelOf) : labels ? [labelOf(declaration)] : [];
    return [labelOf(declaration)];
  });
}

/** The parameter lists of a function. Two that differ only by a last parameter are shown as one. */
function formsOf(symbol) {
  const forms = new Set(
    checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .map((signature) => parametersOf(signature).join(', ')),
  );
  for (const form of [...forms].filter((each) => /\bcallback$/.test(each))) {
    if (forms.delete(form.replace(/(, )?callback$/, ''))) {
      forms.delete(form);
      forms.add(`${form}?`);
    }
  }
  return [...forms];
}

/** The members of an interface that this package declares. */
function membersOf(symbol) {
  if (!(symbol.flags & ts.SymbolFlags.Interface)) return [];
  return checker
    .getDeclaredTypeOfSymbol(symbol)
    .getProperties()
    .filter(
      ({ name, declarations }) =>
        /^[a-z]/i.test(name) && !declarations[0].getSourceFile().fileName.includes('node_modules'),
    )
    .map((member) => ({ name: member.name, text: textOf(member) }));
}

function tagsOf(symbol) {
  const tags = (wanted) =>
    symbol
      .getJsDocTags(checker)
      .filter(({ name }) => name === wanted)
      .map(({ text }) => text);
  return {
    parameters: Object.fromEntries(tags('param').map((parts) => /^(\w+) (.*)/.exec(oneLine(parts)).slice(1))),
    result: tags('returns').map(oneLine)[0],
    examples: tags('example').map(ts.displayPartsToString),
  };
}

function readExports(folder) {
  const file = program.getSourceFile(path.join(root, 'lib', sourceOf(folder), 'index.ts'));
  const namesBySymbol = new Map();
  for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(file))) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (exported.name !== 'default')
      namesBySymbol.set(symbol, [...(namesBySymbol.get(symbol) ?? []), exported.name]);
  }
  return [...namesBySymbol]
    .map(([symbol, names]) => {
      const name = names.includes(symbol.name) ? symbol.name : names[0];
      const common = { name, text: textOf(symbol), aliases: names.filter((other) => other !== name).sort() };
      if (!(symbol.flags & ts.SymbolFlags.Value)) return { ...common, members: membersOf(symbol) };
      const source = path.relative(path.join(root, 'lib'), symbol.declarations[0].getSourceFile().fileName);
      return { ...common, ...tagsOf(symbol), forms: formsOf(symbol), source, declaredAs: symbol.name };
    })
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

module.exports = { readExports };
