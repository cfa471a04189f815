'use strict';
// Generators of programs. Each has `plan(subject)`, an arbitrary of plain data, and
// `run(plan, library, stage, subject)`. `goesWrong` marks a line of a release's trace from which it is of no use.
module.exports = {
  ...require('./collections'),
  ...require('./flows'),
  ...require('./wrappers'),
  ...require('./queues'),
};
