import type { FlowRule } from '../steps.js';
import { library } from './library.js';
import { loop } from './loop.js';
import { series } from './series.js';
import { waterfall } from './waterfall.js';

/** The first that handles a flow lowers it. */
export const FLOWS: FlowRule[] = [waterfall, series, loop, library];
