import picocolors from 'picocolors';

const { FORCE_COLOR } = process.env;
const isWanted = FORCE_COLOR ? FORCE_COLOR !== '0' : Boolean(process.stdout.isTTY);

/** By itself picocolors also colours a pipe or a file, on Windows and in CI, which spoils a saved diff. */
export const colours = picocolors.createColors(isWanted && picocolors.isColorSupported);
