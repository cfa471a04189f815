// What BullMQ is given as a connection. A setting that it would fail on later is put right here, or refused.
import type { ConnectionOptions } from 'bullmq';
import type { Connection } from './types.js';

interface Settings {
  url?: string;
  keyPrefix?: string;
  maxRetriesPerRequest?: number | null;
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
    : { isCluster: false, options: given as Settings };
  const refusal = (what: string): Error => new TypeError(`${caller}: option connection ${what}`);

  if (options.keyPrefix || options.redisOptions?.keyPrefix || /[?&]keyPrefix=/.test(options.url ?? ''))
    throw refusal('has a keyPrefix, which BullMQ cannot follow; use the option prefix instead');
  if (isCluster && !/\{[^}]+\}/.test(keyStart))
    throw refusal(
      "is a Cluster, where a queue's keys need a hash tag; set the option prefix to one, such as '{jobs}'",
    );
  if (isCluster && options.redisOptions?.maxRetriesPerRequest)
    throw refusal(
      'is a Cluster that gives up on commands; set maxRetriesPerRequest: null in its redisOptions',
    );

  const own = (settings: object): ConnectionOptions => ({
    retryStrategy,
    maxRetriesPerRequest: null,
    ...settings,
  });
  const patient = own({ ...options, maxRetriesPerRequest: null });
  if (!isClient) return { isClient, commands: own(options), blocking: patient };
  const client = given as ConnectionOptions;
  return {
    isClient,
    commands: client,
    blocking: !isCluster && options.maxRetriesPerRequest ? patient : client,
  };
}
