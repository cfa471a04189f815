import { resolverFor } from '../register/resolver.js';

export const resolve = resolverFor('exact/');
