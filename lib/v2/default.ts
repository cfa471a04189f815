import { withPromises } from './policy.js';
import { makeAsync2 } from './library.js';

export default makeAsync2(withPromises);
