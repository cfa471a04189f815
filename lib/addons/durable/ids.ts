// A task's id as users know it, and as BullMQ does.
import { randomBytes } from 'node:crypto';

const GENERATED = /^[\w-]{12}\.[a-z\d]+$/;

/**
 * With ids of our own, a command that is sent again after a lost connection stores nothing twice.
 * They are shorter than UUIDs, for Redis writes each many times.
 */
export function makeIds(): () => string {
  const instance = randomBytes(9).toString('base64url');
  let count = 0;
  return () => `${instance}.${(count++).toString(36)}`;
}

/** BullMQ refuses numbers and colons, and would take an id such as `meta` for a key of its own. */
export function jobIdOf(taskId: string): string {
  return GENERATED.test(taskId) ? taskId : `=${taskId.replace(/[%:]/g, encodeURIComponent)}`;
}

export function taskIdOf(jobId: string): string {
  return jobId.startsWith('=') ? jobId.slice(1).replace(/%25|%3A/g, decodeURIComponent) : jobId;
}
