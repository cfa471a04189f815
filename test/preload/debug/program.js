'use strict';
const { withPackage } = require('../../support/project');

let project;

/** Runs `source` under the preload, with the three majors in scope as `async`, `v2` and `v1` from line 1 on. */
function debug(source, env = {}, { file = 'app.js', flags = [] } = {}) {
  const majors = { async: '', v2: '/v2', v1: '/v1' };
  const imports = Object.entries(majors).map(([name, entry]) =>
    file.endsWith('.mjs')
      ? `import * as ${name} from 'async-classic${entry}';`
      : `const ${name} = require('async-classic${entry}');`,
  );
  project ??= withPackage();
  project.write({
    [file]: `${source}`.replace(/^/, `${imports.join(' ')} const lost = function forgetful() {};`),
  });
  const { status, stdout, stderr } = project.attempt(
    process.execPath,
    [...flags, '-r', 'async-classic/debug', file],
    env,
  );
  const lines = stderr
    .replace(/ \(\d+\.\d s\)/g, '')
    .replace(/(\.m?js:\d+):\d+/g, '$1')
    .split('\n');
  return { status, stdout: stdout.trim(), stderr, lines: lines.slice(0, -1), project };
}

module.exports = { debug };
