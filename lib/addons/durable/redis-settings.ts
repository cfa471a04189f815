// A user's Redis settings in the terms of ioredis. Each is followed, refused, or named in a warning.
import type { RedisOptions } from 'ioredis';
import { hasKey, isPlainObject } from '../../core/platform/keys.js';
import type { Keyed } from '../../core/types.js';

export interface Settings extends Keyed {
  url?: string;
  db?: number;
  keyPrefix?: string;
  maxRetriesPerRequest?: number | null;
  commandTimeout?: number | undefined;
  socketTimeout?: number | undefined;
  redisOptions?: Settings;
}

/** The compiler holds this list to the types of ioredis. */
const OF_IOREDIS: Record<keyof RedisOptions, 1> = {
  Connector: 1,
  autoPipeliningIgnoredCommands: 1,
  autoResendUnfulfilledCommands: 1,
  autoResubscribe: 1,
  blockingTimeout: 1,
  blockingTimeoutGrace: 1,
  clientInfoTag: 1,
  commandQueue: 1,
  commandTimeout: 1,
  connectTimeout: 1,
  connectionName: 1,
  db: 1,
  disableClientInfo: 1,
  disconnectTimeout: 1,
  enableAutoPipelining: 1,
  enableOfflineQueue: 1,
  enableReadyCheck: 1,
  enableTLSForSentinelMode: 1,
  failoverDetector: 1,
  family: 1,
  himportFieldsets: 1,
  host: 1,
  keepAlive: 1,
  keyPrefix: 1,
  lazyConnect: 1,
  maintEndpointType: 1,
  maintNotifications: 1,
  maintRelaxedCommandTimeout: 1,
  maintRelaxedSocketTimeout: 1,
  maxLoadingRetryTime: 1,
  maxRetriesPerRequest: 1,
  monitor: 1,
  name: 1,
  natMap: 1,
  noDelay: 1,
  offlineQueue: 1,
  password: 1,
  path: 1,
  port: 1,
  preferredSlaves: 1,
  protocol: 1,
  readOnly: 1,
  reconnectOnError: 1,
  replyMapping: 1,
  retryStrategy: 1,
  role: 1,
  scripts: 1,
  sentinelCommandTimeout: 1,
  sentinelMaxConnections: 1,
  sentinelPassword: 1,
  sentinelReconnectStrategy: 1,
  sentinelRetryStrategy: 1,
  sentinelTLS: 1,
  sentinelUsername: 1,
  sentinels: 1,
  showFriendlyErrorStack: 1,
  socketTimeout: 1,
  stringNumbers: 1,
  tls: 1,
  updateSentinels: 1,
  username: 1,
};
const OF_BULLMQ = ['url', 'skipVersionCheck', 'skipWaitingForReady'];

/** What other clients call a setting, in lower case. */
const OTHER_NAMES = new Map([
  ['hostname', 'host'],
  ['database', 'db'],
  ['databaseid', 'db'],
  ['user', 'username'],
  ['pass', 'password'],
  ['auth_pass', 'password'],
  ['ssl', 'tls'],
  ['usetls', 'tls'],
  ['usessl', 'tls'],
]);

const LIKE_TLS = /tls|ssl|secure|cert|^(ca|pfx)$|unauthorized/i;
const LIKE_A_DATABASE = /^db(?!g)|[a-z_]D[bB]$|_db$|^d[at]+_?b[aes]{2,}/i;

const isOff = (value: unknown): boolean =>
  !value || /^(false|0|no|off|disabled?)$/i.test(typeof value === 'string' ? value : '');

export interface Translation {
  settings: Settings;
  /** The name of a setting by which the database is chosen, and that an earlier release has passed over. */
  newlyFollowed: string | undefined;
}

/** `refuse` throws, and `warn` is told each setting that has no effect. */
export function translate(
  given: Keyed,
  refuse: (why: string) => never,
  warn: (name: string) => void,
): Translation {
  const { socket, ...plain } = given;
  const url = given.url === undefined ? undefined : String(given.url);
  const [, path = '', query = ''] = /^\w+:\/\/[^/?]*\/?([^?#]*)(?:\?([^#]*))?/.exec(url ?? '') ?? [];
  const settings: Settings = { ...plain };
  if (url)
    settings.url = url.replace(/^(?:valkey|redis)(s?):/i, (_, tls: string) => (tls ? 'rediss:' : 'redis:'));
  if (!/^\d*\/?$/.test(path))
    refuse(
      `has "${path}" in its URL where the number of a database belongs. Earlier releases used database 0`,
    );
  const databases = new Map<string, number>(path ? [['the URL', parseInt(path, 10)]] : []);

  const inQuery = [...new URLSearchParams(query)];
  // node-redis keeps some settings under `socket`. Its URL goes before the address there.
  const inSocket = Object.entries(isPlainObject(socket) ? socket : {});
  const unknown: [string, unknown][] = [];
  for (const entry of [...Object.entries(plain), ...inQuery, ...inSocket]) {
    const [name, value] = entry;
    const own =
      hasKey(OF_IOREDIS, name) || OF_BULLMQ.includes(name) ? name : OTHER_NAMES.get(name.toLowerCase());
    if (value === undefined || value === null) continue;
    if (own === 'db') databases.set(name, Number(value));
    else if (own === 'tls')
      settings.tls = isOff(value)
        ? name === 'tls'
          ? undefined
          : settings.tls
        : isPlainObject(settings.tls)
          ? settings.tls
          : { ...(isPlainObject(value) && value) };
    else if (!own || (inSocket.includes(entry) && !/^(connectTimeout|family|noDelay)$/.test(name)))
      unknown.push(entry);
    else if (own !== name || inSocket.includes(entry)) settings[own] ??= value || undefined;
  }
  const hasTls = !!settings.tls || /^rediss:/.test(settings.url ?? '');
  for (const [name, value] of unknown) {
    if (!isOff(value) && LIKE_TLS.test(name) && !hasTls)
      refuse(
        `has the unknown setting ${name}, and would connect without TLS; use tls: {} or a rediss:// URL`,
      );
    if (!isOff(value) && LIKE_A_DATABASE.test(name))
      refuse(`has the unknown setting ${name}; name the database with db. Earlier releases passed over it`);
    warn(name);
  }

  const numbers = new Set(databases.values());
  if (numbers.size > 1) refuse(`names two databases, by ${[...databases.keys()].join(' and ')}; keep one`);
  const [db] = numbers;
  if (db !== undefined && !(Number.isInteger(db) && db >= 0))
    refuse('must name its database by a whole number, 0 or more');
  if (db !== undefined) settings.db = db;
  const wasFollowed = !db || databases.has('db') || databases.has('the URL');
  return { settings, newlyFollowed: wasFollowed ? undefined : [...databases.keys()][0] };
}
