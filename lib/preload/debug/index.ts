import { createRequire } from 'node:module';
import { install, isHookThread } from '../register/install.js';
import type * as Session from './session.js';

if (!isHookThread()) {
  install('exact/');
  (createRequire(__filename)('./session.js') as typeof Session).watchProcess();
}
