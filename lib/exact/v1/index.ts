import { declaring } from '../../core/lengths.js';
import { makeAsync1 } from '../../v1/library.js';
import { exact } from '../flavour.js';

export default declaring(makeAsync1(exact), 0, /^(apply|log|dir|applyEach)/);
