// Methods that have their own use for callbacks and results.

export const EMITTER_METHODS = [
  'on',
  'once',
  'off',
  'emit',
  'addListener',
  'removeListener',
  'prependListener',
  'prependOnceListener',
  'removeAllListeners',
  'listeners',
  'rawListeners',
  'listenerCount',
  'eventNames',
  'setMaxListeners',
  'getMaxListeners',
  'addEventListener',
  'removeEventListener',
  'dispatchEvent',
  'pipe',
  'unpipe',
] as const;

/** The language calls these, and needs their result at once. */
export const CONVERSIONS = ['toString', 'toJSON', 'valueOf'] as const;
