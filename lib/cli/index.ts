#!/usr/bin/env node
import { Command, Option } from 'commander';
import { Problem } from './problem.js';
import { swap, type SwapOptions } from './swap/command.js';

/** The exit code for input that is wrong. 1 is for a check that fails. */
const WRONG_INPUT = 2;

const program = new Command('async-classic').description(
  'Moves a project from async.js to async-classic and await.',
);

program
  .command('swap')
  .description(
    'serve every async in the lockfile from the matching exact entry; prints the plan unless told otherwise',
  )
  .addOption(new Option('--write', 'make the edit').conflicts(['undo', 'check']))
  .addOption(new Option('--undo', 'take the edit back').conflicts('check'))
  .option('--check', 'fail if a real async is in the lockfile')
  .action(async (options: SwapOptions) => void (process.exitCode = await swap(options)));

program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof Problem ? `async-classic: ${error.message}` : error);
  process.exitCode = WRONG_INPUT;
});
