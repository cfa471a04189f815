import { withPromises } from '../v2/policy.js';
import { makeAsync1 } from './library.js';

export default makeAsync1(withPromises);
