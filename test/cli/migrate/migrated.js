'use strict';
const path = require('node:path');
const { load } = require('../../support');

const { migrationOf } = load('cli/migrate/migration');
const { Planner } = load('cli/migrate/plan/plan');
const { REASONS } = load('cli/migrate/reasons');
const { fileOf } = load('cli/migrate/files');
const { Project } = load('cli/migrate/read/project');
const { Modules } = load('cli/migrate/read/modules');
const { Source } = load('cli/migrate/read/source');
const { reportOf } = load('cli/migrate/report');
const { RELEASES } = load('compat/releases');

/** A folder that is in no package. */
const ROOT = path.resolve('/async-classic-sample');

/** The files of a sample are on no disk. */
class SampleModules extends Modules {
  resolve(request, from) {
    const base = path.resolve(path.dirname(from), request).replace(/\.js$/, '');
    return request.startsWith('.')
      ? [`${base}.js`, `${base}.ts`].find((file) => this.files.has(file))
      : undefined;
  }
}

/** Migrates texts by file name, which load a version of async, or the last of an entry. Gives all texts as they then are. */
function migrated(texts, release, isUnsafe = false) {
  const version = RELEASES.findLast(({ entry }) => entry === (release || 'v3'))?.versions.at(-1) ?? release;
  const files = Object.entries(texts).map(([name, text]) =>
    fileOf(new Source(path.join(ROOT, name), text), true, () => version),
  );
  const project = new Project(files, new SampleModules(new Set(files.map(({ source }) => source.path))));
  const planner = new Planner(project, isUnsafe);
  const migration = migrationOf(planner);
  for (const { error } of planner.faults.values()) throw error;
  const after = files.map((file) => [
    path.basename(file.source.path),
    migration.texts.get(file) ?? file.source.original,
  ]);
  return {
    texts: Object.fromEntries(after),
    reasons: [...migration.left].sort(([a], [b]) => a.start - b.start).map(([, { reason }]) => reason),
    report: reportOf(planner, migration, [], false),
  };
}

/** The same for files in one text, each after a line that names it. Its reasons include those of calls outside any function. */
function migratedSample(sample, extension, release) {
  const parts = sample.split(/^(?=\/\/ file: )/m);
  const nameOf = (part) => /^\/\/ file: (\S+)/.exec(part)?.[1] ?? `app.${extension}`;
  const { texts, reasons, report } = migrated(
    Object.fromEntries(parts.map((part) => [nameOf(part), part])),
    release,
  );
  const ofCalls = report.left.map(({ reason }) =>
    Object.keys(REASONS).find((key) => REASONS[key] === reason),
  );
  return {
    text: Object.values(texts).join(''),
    reasons: [...reasons, ...ofCalls.filter((key) => !reasons.includes(key))],
  };
}

module.exports = { migrated, migratedSample };
