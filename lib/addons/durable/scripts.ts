// The few steps that must be atomic in Redis and that BullMQ has no call for. They read its keys, and change no format.
import type { RedisClient } from 'bullmq';

export type Script<Result> = (
  client: RedisClient,
  keys: string[],
  args: (string | number)[],
) => Promise<Result>;

function script<Result>(name: string, numberOfKeys: number, lua: string): Script<Result> {
  const command = `asyncClassic:${name}`;
  const knowing = new WeakSet<RedisClient>();
  return (client, keys, args) => {
    if (!knowing.has(client)) client.defineCommand(command, { numberOfKeys, lua });
    knowing.add(client);
    return client.runCommand(command, [...keys, ...args]) as Promise<Result>;
  };
}

/** Gives a job back to the worker that has just ended an attempt of it, unless that attempt already has an outcome. */
export const reclaim = script<'held' | 'reclaimed' | 'gone'>(
  'reclaim',
  5,
  `local job, active, wait, prioritized, stalled = unpack(KEYS)
  local id, token, duration, attemptsMade = unpack(ARGV)
  local held = redis.call('GET', job .. ':lock') == token
  if not held then
    if (redis.call('HGET', job, 'atm') or '0') ~= attemptsMade then return 'gone' end
    local found = redis.call('LREM', active, 1, id) > 0 or redis.call('ZREM', prioritized, id) > 0
      or redis.call('LREM', wait, -1, id) > 0
    if not found then return 'gone' end
    redis.call('LPUSH', active, id)
  end
  redis.call('SREM', stalled, id)
  redis.call('SET', job .. ':lock', token, 'PX', duration)
  return held and 'held' or 'reclaimed'`,
);

/** Of some job ids, gives those whose jobs have ended or are gone. */
export const findEnded = script<string[]>(
  'findEnded',
  1,
  `local ended = {}
  for _, id in ipairs(ARGV) do
    local job = KEYS[1] .. id
    if redis.call('HEXISTS', job, 'finishedOn') == 1 or redis.call('EXISTS', job) == 0 then ended[#ended + 1] = id end
  end
  return ended`,
);

/** Of the events since some millisecond, gives the last that ended a job: its kind, and the result or the reason. */
export const findLastEnd = script<[kind: 'completed' | 'failed' | 'removed', text: string] | null>(
  'findLastEnd',
  1,
  `local id, since = unpack(ARGV)
  for _, entry in ipairs(redis.call('XREVRANGE', KEYS[1], '+', since)) do
    local fields = {}
    for at = 1, #entry[2], 2 do fields[entry[2][at]] = entry[2][at + 1] end
    local kind = fields.event
    if fields.jobId == id and (kind == 'completed' or kind == 'failed' or kind == 'removed') then
      return { kind, fields.returnvalue or fields.failedReason or '' }
    end
  end`,
);

/** Notes up to which millisecond one reader has read the events, and drops those that no living reader needs. */
export const trimEvents = script<unknown>(
  'trimEvents',
  2,
  `local events, readers = unpack(KEYS)
  local reader, position, lifetime = unpack(ARGV)
  local now = tonumber(redis.call('TIME')[1])
  if position == '' then redis.call('HDEL', readers, reader)
  else redis.call('HSET', readers, reader, position .. ' ' .. (now + lifetime)) end
  local all, oldest = redis.call('HGETALL', readers), nil
  for at = 1, #all, 2 do
    local read, expiry = string.match(all[at + 1], '(%d+) (%d+)')
    if tonumber(expiry) < now then redis.call('HDEL', readers, all[at])
    elseif not oldest or tonumber(read) < tonumber(oldest) then oldest = read end
  end
  if oldest then redis.pcall('XTRIM', events, 'MINID', oldest) else redis.call('XTRIM', events, 'MAXLEN', 0) end`,
);

/** Sets a key for some milliseconds, and tells whether it was free. */
export const takeTurn = script<unknown>(
  'takeTurn',
  1,
  `return redis.call('SET', KEYS[1], 1, 'NX', 'PX', ARGV[1])`,
);

/** BullMQ tells no idle worker of a job with a priority that is given back. */
export const wakeWorker = script<unknown>('wakeWorker', 1, `return redis.call('ZADD', KEYS[1], 0, '0')`);

/** Changes the count of the workers that a job has outlived. */
export const addStalls = script<unknown>(
  'addStalls',
  1,
  `if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('HINCRBY', KEYS[1], 'stc', ARGV[1]) end`,
);
