export * from './v3/api.js';
export { default } from './v3/default.js';
export type * from './v3/types.js';
