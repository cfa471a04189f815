// What BullMQ is given as a connection. A setting that it would fail on later is put right here, or refused.
import type { ConnectionOptions } from 'bullmq';
import { isPlainObject } from '../../core/platform/keys.js';
import type { Keyed } from '../../core/types.js';
import { translate, type Settings } from './redis-settings.js';
import type { Connection } from './types.js';

interface Client {
  isCluster?: boolean;
  options?: Settings;
  status?: string;
  isOpen?: boolean;
}

export interface Connections {
  /** The user's own client is theirs to close. */
  isClient: boolean;
  /** The number of the database, and the setting that names it if an earlier release passed over that. */
  database: { number: number; newlyFollowed: string | undefined };
  commands: ConnectionOptions;
  /** For workers and event streams, whose commands must wait for as long as Redis is away. */
  blocking: ConnectionOptions;
}

/** ioredis would pass over what it does not know, and go to its default address. */
function isForeign(given: Record<string, unknown>): boolean {
  const has = (...keys: string[]): boolean => keys.some((key) => given[key] !== undefined);
  if (!isPlainObject(given) || /^(?!(rediss?|valkeys?):)[a-z][\w+.-]*:\/\//i.test(String(given.url)))
    return true;
  if (has('connectionString', 'query', 'dialect') || isNaN(Number(given.database ?? 0))) return true;
  const hasAddress = has('url', 'host', 'hostname', 'port', 'path', 'sentinels');
  return (
    !hasAddress &&
    has('uri', 'user', 'socket', 'client', 'connection', 'addresses', 'rootNodes', 'sentinelRootNodes')
  );
}

/** What a connection of ours needs to follow a failover. The user's own settings go before these. */
const FOLLOWING = {
  // Commands wait for Redis to come back. Callers have a timeout of their own.
  maxRetriesPerRequest: null,
  // After a planned failover, the old master takes writes for some seconds more, and then drops them.
  failoverDetector: true,
  // A master that has become a replica is left, and the command is sent again.
  reconnectOnError: ({ message }: Error) => (/\bREADONLY\b/.test(message) ? 2 : false),
};

/** A blocking command has no reply for as long as there is nothing to do. */
const PATIENT = { maxRetriesPerRequest: null, commandTimeout: undefined, socketTimeout: undefined };

const givesUp = (settings: Settings = {}): boolean =>
  !!(settings.maxRetriesPerRequest || settings.commandTimeout || settings.socketTimeout);

/** `keyStart` is what all keys begin with. `retryStrategy` is for the connections that are not the user's. */
export function connectionsFor(
  caller: string,
  connection: Connection,
  keyStart: string,
  retryStrategy: (attempt: number) => number | null,
): Connections {
  const given = typeof connection === 'string' ? { url: connection } : connection;
  const isClient = 'duplicate' in given;
  const refusal = (what: string): Error => new TypeError(`${caller}: option connection ${what}`);
  const refuse = (what: string): never => {
    throw refusal(what);
  };
  const warn = (name: string): void =>
    process.emitWarning(
      `${caller}: option connection has the setting ${name}, which ioredis does not know. It has no effect`,
      { code: 'ASYNC_CLASSIC_UNKNOWN_SETTING' },
    );

  if (!isClient && isForeign(given as Keyed))
    throw refusal('is not for Redis; give a redis:// URL, options for ioredis, or a Redis client');
  const client: Client = isClient ? (given as Client) : {};
  if (client.isOpen !== undefined && client.status === undefined)
    throw refusal(
      'is a client of node-redis, which BullMQ would replace by a connection to the default address; give its URL, or a client of ioredis',
    );
  const { isCluster } = client;
  const { settings: options, newlyFollowed } = isClient
    ? { settings: client.options ?? {}, newlyFollowed: undefined }
    : translate(given as Keyed, refuse, warn);
  const database = { number: Number(options.db ?? 0), newlyFollowed };
  if (options.keyPrefix || options.redisOptions?.keyPrefix || /[?&]keyPrefix=/.test(options.url ?? ''))
    throw refusal('has a keyPrefix, which BullMQ cannot follow; use the option prefix instead');
  if (isCluster && !/\{[^}]+\}/.test(keyStart))
    throw refusal(
      "is a Cluster, where a queue's keys need a hash tag; set the option prefix to one, such as '{jobs}'",
    );
  if (isCluster && givesUp(options.redisOptions))
    throw refusal(
      'is a Cluster that gives up on commands; in its redisOptions, set maxRetriesPerRequest: null and no commandTimeout',
    );

  const own = (settings: object): ConnectionOptions => ({
    retryStrategy,
    sentinelRetryStrategy: retryStrategy,
    ...FOLLOWING,
    ...settings,
    // BullMQ would try a lazy connection just once.
    lazyConnect: false,
    // BullMQ compares the counts that Redis gives with numbers.
    stringNumbers: false,
  });
  const patient = own({ ...options, ...PATIENT });
  if (!isClient) return { isClient, database, commands: own(options), blocking: patient };
  const commands = given as ConnectionOptions;
  return {
    isClient,
    database,
    commands,
    blocking: !isCluster && givesUp(options) ? patient : commands,
  };
}
