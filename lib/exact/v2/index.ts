import { makeAsync2 } from '../../v2/library.js';
import { exact } from '../flavour.js';

export default makeAsync2(exact);
