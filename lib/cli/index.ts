#!/usr/bin/env node
import { Command, Option } from 'commander';
import { migrate, type MigrateOptions } from './migrate/command.js';
import { Problem } from './problem.js';
import { swap, type SwapOptions } from './swap/command.js';
import { ourVersion } from './swap/stand-in.js';

/** The exit code for input that is wrong. 1 is for a check that fails. */
const WRONG_INPUT = 2;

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
  .addOption(
    new Option('--unwrap', 'remove the wrappers that no caller in the project needs').conflicts([
      'unsafe',
      'verify',
    ]),
  )
  .option(
    '--exclude <pattern>',
    'neither read nor change these files, as in .gitignore; may be repeated',
    (pattern: string, all: string[] = []) => [...all, pattern],
  )
  .option('--verify <command>', 'change the files, and take back the rewrites that make the command fail')
  .action(
    async (paths: string[], options: MigrateOptions) =>
      void (process.exitCode = await migrate(paths, options)),
  );

program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof Problem ? `async-classic: ${error.message}` : error);
  process.exitCode = WRONG_INPUT;
});
