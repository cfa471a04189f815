import type * as BullMq from 'bullmq';
import { codedError, withCause } from '../../core/errors.js';

/** We override some of BullMQ's methods and read its keys, so a major that has not been tested is refused. */
const MAJORS = { bullmq: [6], ioredis: [5, 6] };
const TITLES = { bullmq: 'BullMQ', ioredis: 'ioredis' };

/* eslint-disable @typescript-eslint/no-require-imports -- optional peers, loaded on first use */
function checkInstalled(caller: string, name: keyof typeof MAJORS, from?: string): void {
  let version: string;
  try {
    ({ version } = require(require.resolve(`${name}/package.json`, from ? { paths: [from] } : {})));
  } catch (cause) {
    const message = `${caller} needs BullMQ and a Redis client. Install them with: npm install bullmq ioredis`;
    throw withCause(codedError(message, 'ERR_DURABLE_DEPENDENCY'), cause);
  }
  if (MAJORS[name].includes(parseInt(version, 10))) return;
  const message = `${caller} needs ${TITLES[name]} ${MAJORS[name].join(' or ')}, and ${version} is installed. Install it with: npm install bullmq@6 ioredis@6`;
  throw codedError(message, 'ERR_DURABLE_DEPENDENCY');
}

export function loadBullMq(caller: string, needsDriver = false): typeof BullMq {
  checkInstalled(caller, 'bullmq');
  if (needsDriver) checkInstalled(caller, 'ioredis', require.resolve('bullmq'));
  return require('bullmq') as typeof BullMq;
}
/* eslint-enable @typescript-eslint/no-require-imports */
