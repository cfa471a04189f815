// What BullMQ is given as a connection. A setting that it would fail on later is put right here, or refused.
import type { ConnectionOptions } from 'bullmq';
import { isPlainObject } from '../../core/platform/keys.js';
import type { Connection } from './types.js';

interface Settings {
  url?: string;
  db?: number;
  database?: number | string;
  keyPrefix?: string;
  maxRetriesPerRequest?: number | null;
  commandTimeout?: number | undefined;
  socketTimeout?: number | undefined;
  redisOptions?: Settings;
}

interface Client {
  isCluster?: boolean;
  options?: Settings;
}

export interface Connections {
  /** The user's own client is theirs to close. */
  isClient: boolean;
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

/** What other clients call a setting. ioredis would pass over it, and use another server or database, or no TLS. */
const OTHER_NAMES = {
  host: ['hostname'],
  db: ['database', 'databaseId'],
  username: ['user'],
  password: ['pass', 'auth_pass'],
  tls: ['ssl', 'useTLS'],
};

/** Gives the settings in the terms of ioredis, which knows neither `OTHER_NAMES` nor Valkey's schemes. */
function translated(given: Settings): Settings {
  const settings: Record<string, unknown> = { ...given };
  for (const [own, others] of Object.entries(OTHER_NAMES)) {
    const value = others.map((name) => settings[name]).find(Boolean);
    if (value)
      settings[own] ??=
        own === 'db' ? Number(value) : own === 'tls' ? { ...(isPlainObject(value) && value) } : value;
  }
  if (given.url)
    settings.url = String(given.url).replace(/^(?:valkey|redis)(s?):/i, (_, tls: string) =>
      tls ? 'rediss:' : 'redis:',
    );
  return settings;
}

/** Whether more than one database is named. */
function isAmbiguous({ url = '', db, database }: Settings): boolean {
  const inUrl = /^\w+:\/\/[^/?]*\/(\d+)/.exec(url)?.[1];
  return database !== undefined && [db, inUrl].some((each) => each !== undefined && +each !== +database);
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

/** A blocking command has no answer for as long as there is nothing to do. */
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
  const { isCluster, options = {} } = isClient
    ? (given as Client)
    : { isCluster: false, options: translated(given as Settings) };
  const refusal = (what: string): Error => new TypeError(`${caller}: option connection ${what}`);

  if (!isClient && isForeign(given as Record<string, unknown>))
    throw refusal('is not for Redis; give a redis:// URL, options for ioredis, or a Redis client');
  if (!isClient && isAmbiguous(given as Settings)) throw refusal('names two databases; keep one');
  if (!isClient && isPlainObject((given as { socket?: unknown }).socket))
    throw refusal(
      'has the socket settings of node-redis, which ioredis does not read; use host, port and tls',
    );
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
  });
  const patient = own({ ...options, ...PATIENT });
  if (!isClient) return { isClient, commands: own(options), blocking: patient };
  const client = given as ConnectionOptions;
  return {
    isClient,
    commands: client,
    blocking: !isCluster && givesUp(options) ? patient : client,
  };
}
