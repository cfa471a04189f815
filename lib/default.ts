// In a file of its own, so that a bundler can drop it when only named imports are used.
import * as api from './api.js';

export default { ...api };
