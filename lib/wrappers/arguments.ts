/** Reads `(options?, callback?)`, of which either may be left out. */
export function optionsAndCallback<Options>([first, second]: unknown[]): [Options | undefined, unknown] {
  return typeof first === 'function' ? [undefined, first] : [first as Options | undefined, second];
}
