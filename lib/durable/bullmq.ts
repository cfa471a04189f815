import type * as BullMq from 'bullmq';
import { codedError, withCause } from '../core/errors.js';

export function loadBullMq(caller: string, needsDriver = false): typeof BullMq {
  try {
    require.resolve('bullmq');
    if (needsDriver) require.resolve('ioredis', { paths: [require.resolve('bullmq')] });
  } catch (cause) {
    const message = `${caller} needs BullMQ and a Redis client. Install them with: npm install bullmq ioredis`;
    throw withCause(codedError(message, 'ERR_DURABLE_DEPENDENCY'), cause);
  }
  /* eslint-disable @typescript-eslint/no-require-imports -- an optional peer, loaded on first use */
  const { version } = require('bullmq/package.json') as { version: string };
  if (parseInt(version, 10) < 6) {
    const message = `${caller} needs BullMQ 6, and ${version} is installed. Upgrade with: npm install bullmq@6 ioredis`;
    throw codedError(message, 'ERR_DURABLE_DEPENDENCY');
  }
  return require('bullmq') as typeof BullMq;
  /* eslint-enable @typescript-eslint/no-require-imports */
}
