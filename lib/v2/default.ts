import * as api from './api.js';

export default { ...api };
