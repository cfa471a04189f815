import * as api from './api.js';
import { exported } from './exported.js';

export default Object.assign(exported, api) as typeof api;
