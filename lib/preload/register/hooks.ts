import { resolverFor } from './resolver.js';

export const resolve = resolverFor('');
