#!/usr/bin/env node
import { Command, Option } from 'commander';
import { migrate, type MigrateOptions } from './migrate/command.js';
import { Problem } from './problem.js';
import { swap, type SwapOptions } from './swap/command.js';
import { ourVersion } from './swap/stand-in.js';

/** The exit code for input that is wrong. 1 is for a check that fails. */
const WRONG_INPUT = 2;

const collect = (value: string, all: string[] = []): string[] => [...all, value];

const program = new Command('async-classic')
  .version(ourVersion())
  .description('Moves a project from async.js to async-classic and await.');

program
  .command('swap')
  .description(
    'replace every async in the lockfile with a stand-in for its release; prints the plan unless told otherwise',
  )
  .addOption(new Option('--write', 'make the edit').conflicts(['undo', 'check']))
  .addOption(new Option('--undo', 'take the edit back').conflicts('check'))
  .option('--check', 'fail if an installed package loads a real async, or the wrong one')
  .action(async (options: SwapOptions) => void (process.exitCode = await swap(options)));

program
  .command('migrate')
  .description('rewrite calls of async from callbacks to await; prints a diff unless told otherwise')
  .argument('[paths...]', 'files and folders; the current folder if left out')
  .option('--write', 'change the files')
  .addOption(new Option('--check', 'fail if anything could be rewritten').conflicts(['write', 'verify']))
  .option('--json', 'print the summary as JSON, and no diff')
  .option(
    '--unsafe',
    'also rewrite where the project shows that an assumption may be false, and list those places',
  )
  .option(
    '--finish',
    'take every caller to be inside the project, and remove the wrappers and adapters that none needs',
  )
  .addOption(new Option('--unwrap', 'the same as --finish').implies({ finish: true }))
  .option('--keep <pattern>', 'with --finish, these files keep taking callbacks; may be repeated', collect)
  .option(
    '--promises <name>',
    'with --finish, this package or object returns promises; may be repeated',
    collect,
  )
  .option('--seen <file>', 'with --finish, a log that ASYNC_CLASSIC_SEEN has named; may be repeated', collect)
  .option(
    '--exclude <pattern>',
    'neither read nor change these files, as in .gitignore; may be repeated',
    collect,
  )
  .option('--verify <command>', 'change the files, and revert the rewrites that make the command fail')
  .option('--all', 'list every place that is left')
  .option('--baseline <file>', 'write the counts of what is left; with --check, fail if one has grown')
  .action(
    async (paths: string[], options: MigrateOptions) =>
      void (process.exitCode = await migrate(paths, options)),
  );

program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof Problem ? `async-classic: ${error.message}` : error);
  process.exitCode = WRONG_INPUT;
});
