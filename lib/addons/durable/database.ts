// Whether the database that the settings name is the one that holds a queue's tasks.
import { codedError } from '../../core/errors.js';
import type { Connections } from './connection.js';

/** A `select` in a script lasts only for that script. */
const COUNT_IN_DATABASE_0 = `redis.call('select', ARGV[1]) redis.call('select', 0) return redis.call('exists', unpack(KEYS))`;
const LISTS = ['wait', 'paused', 'prioritized', 'delayed', 'active', 'failed', 'repeat'];

export interface Scripting {
  eval(script: string, keyCount: number, ...args: (string | number)[]): Promise<unknown>;
}

/** ioredis goes on in database 0 if Redis refuses the one that it is told to use. */
export async function checkDatabase(
  caller: string,
  client: Scripting,
  { number, newlyFollowed }: Connections['database'],
  keyStart: string,
): Promise<void> {
  let found;
  try {
    found = await client.eval(
      COUNT_IN_DATABASE_0,
      LISTS.length,
      ...LISTS.map((list) => keyStart + list),
      number,
    );
  } catch (error) {
    // Any other refusal, as by an ACL, says nothing of the database.
    if (!/out of range|invalid DB index/i.test((error as Error).message)) return;
    throw codedError(
      `${caller}: option connection names database ${number}, which this Redis does not have. Earlier releases used database 0 in its place`,
      'ERR_DURABLE_DATABASE',
    );
  }
  if (!newlyFollowed || !Number(found)) return;
  process.emitWarning(
    `${caller}: database 0 holds tasks under ${keyStart}*, and this connection uses database ${number}. Earlier releases passed over the setting ${newlyFollowed}. ` +
      `To finish those tasks, run the program without it until they are done, or move their keys with Redis's MOVE. To silence this, name the database with db.`,
    { code: 'ASYNC_CLASSIC_STRANDED_TASKS' },
  );
}
