export * from './api.js';
export { default } from './default.js';
export type * from './types.js';
