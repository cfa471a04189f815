'use strict';
const path = require('node:path');
const { load } = require('../support');

const { migrationOf } = load('cli/migrate/migration');
const { Planner } = load('cli/migrate/plan/plan');
const { fileOf, Project } = load('cli/migrate/read/project');
const { Source } = load('cli/migrate/read/source');
const { reportOf } = load('cli/migrate/report');

/** A folder that is in no package. */
const ROOT = path.resolve('/async-classic-sample');

/** Migrates texts by file name, which load the async served by `entry`. Gives all texts as they then are. */
function migrated(texts, entry = 'v3') {
  const files = Object.entries(texts).map(([name, text]) => fileOf(new Source(path.join(ROOT, name), text), () => entry));
  const planner = new Planner(new Project(files));
  const migration = migrationOf(planner);
  for (const { error } of planner.faults.values()) throw error;
  const after = files.map((file) => [path.basename(file.source.path), migration.texts.get(file) ?? file.source.original]);
  return {
    texts: Object.fromEntries(after),
    reasons: [...migration.left].sort(([a], [b]) => a.start - b.start).map(([, { reason }]) => reason),
    report: reportOf(planner, migration, [], false),
  };
}

module.exports = { migrated };
