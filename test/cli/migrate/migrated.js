'use strict';
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { load } = require('../../support');

const { REASONS } = load('cli/migrate/reasons');
const { HOLDS } = load('cli/migrate/finish/holds');
const { wordsOfOutsiders } = load('cli/migrate/finish/outsiders');
const { Seen } = load('cli/migrate/finish/seen');
const { reportOf } = load('cli/migrate/report');
const { Rounds } = load('cli/migrate/rounds');
const { Workspace } = load('cli/migrate/workspace');
const { RELEASES } = load('compat/releases');

const MANIFEST = { private: true, devDependencies: { mocha: '10.0.0', express: '4.18.0' } };

/** Migrates texts by file name, which load a version of async, or the last of an entry. Gives all texts as they then are. */
async function migrated(texts, release, flags = []) {
  const version = RELEASES.findLast(({ entry }) => entry === (release || 'v3'))?.versions.at(-1) ?? release;
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-sample-')));
  const files = {
    'package.json': JSON.stringify(MANIFEST),
    'node_modules/async/package.json': JSON.stringify({ version }),
    ...texts,
  };
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), name.endsWith('.json') ? text.replace(/^\/\/.*/, '') : text);
  }
  try {
    const workspace = new Workspace([root], [], [], () => {});
    const isUnsafe = flags.includes('--unsafe');
    const finishing = flags.includes('--finish') && {
      knowledge: { isUnsafe, isKept: () => false, seen: new Seen(), outsiders: wordsOfOutsiders(workspace) },
      promises: [],
    };
    const rounds = new Rounds(workspace, { isUnsafe, finishing: finishing || undefined }, () => {});
    const rest = await rounds.run();
    for (const each of [rest.conversion, rest.callers])
      for (const { error } of each?.planner.faults.values() ?? []) throw error;
    const textOf = (name) =>
      workspace.changed.includes(path.join(root, name))
        ? workspace.currentOf(path.join(root, name))
        : texts[name];
    return {
      texts: Object.fromEntries(Object.keys(texts).map((name) => [name, textOf(name)])),
      reasons: [...rest.conversion.migration.left]
        .sort(([a], [b]) => a.start - b.start)
        .map(([, { reason }]) => reason),
      report: reportOf(workspace, rounds, rest, false),
    };
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

/**
 * The same for files in one text, each after a line that names it. `words` are the release and any flags, joined by
 * commas. Its reasons include those of calls outside any function, and of wrappers.
 */
async function migratedSample(sample, extension, words) {
  const parts = sample.split(/^(?=\/\/ file: )/m);
  const nameOf = (part) => /^\/\/ file: (\S+)/.exec(part)?.[1] ?? `app.${extension}`;
  const [release, ...flags] = words.split(',');
  const files = Object.fromEntries(parts.map((part) => [nameOf(part), part]));
  const { texts, reasons, report } = await migrated(files, release, flags);
  const all = Object.entries({ ...REASONS, ...HOLDS });
  const others = report.left.map(({ reason }) => all.find(([, text]) => reason.startsWith(text))[0]);
  return {
    text: Object.values(texts).join(''),
    reasons: [...reasons, ...others.filter((key) => !reasons.includes(key))],
  };
}

module.exports = { migrated, migratedSample };
