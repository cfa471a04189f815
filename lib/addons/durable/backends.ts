// BullMQ's back ends for one queue or schedule, and what we need of the connections inside them.
import type * as BullMq from 'bullmq';
import type { Scripting } from './database.js';

interface Client extends Scripting {
  status: string;
  connector?: { stream?: { destroyed: boolean } | undefined; failoverDetector?: { cleanup(): void } | null };
  /** The commands that had no reply when the socket closed. */
  prevCommandQueue?: { shift(): { command: { reject(error: Error): void } } | undefined } | null;
  disconnect(reconnect: boolean): void;
  on(event: 'close', listener: () => void): void;
}

interface Connection {
  _client: Client;
  extraOptions?: { shared?: boolean };
  getRedisVersionAndType(): Promise<object>;
}

/** A Redis that refuses INFO has ACLs, and so is at least this. */
const ASSUMED = { version: '6.2.0', databaseType: 'redis' };

const hasSocket = ({ status }: Client): boolean => /^(ready|connect)$/.test(status);

/** Lets go of what ioredis keeps from a socket that has closed. */
function forgetSocket({ connector }: Client): void {
  if (!connector?.stream?.destroyed) return;
  // ioredis 5 goes on listening to Sentinel. That keeps the process alive, and a notice of a failover that comes
  // while it looks for the master ends the connection for good.
  connector.failoverDetector?.cleanup();
  // A disconnect would wait for this socket to close, with a timer that holds the process.
  connector.stream = undefined;
}

export class Backends {
  /** The first is that of the queue's commands. */
  private readonly connections: Connection[] = [];

  constructor(private readonly bull: typeof BullMq) {}

  /** Given to BullMQ in place of its default, which a program may have replaced for its own queues. */
  readonly make: typeof BullMq.createRedisBackend = (...args) => {
    const backend = this.bull.createRedisBackend(...args);
    const { connection, blockingConnection } = backend as unknown as Record<string, Connection | undefined>;
    for (const each of [connection, blockingConnection]) {
      if (!each) continue;
      // BullMQ asks once, and after a failure never uses the connection.
      const ask = each.getRedisVersionAndType.bind(each);
      each.getRedisVersionAndType = () => ask().catch(() => ASSUMED);
      if (!each.extraOptions?.shared) each._client.on('close', () => forgetSocket(each._client));
      this.connections.push(each);
    }
    // A name that Redis refuses, such as one with a space, would stop the events.
    backend.setName = async () => {};
    return backend;
  };

  /** The ioredis client for commands. */
  get client(): Scripting {
    return this.connections[0]._client;
  }

  /** Whether the connection for commands has a socket. */
  get isConnected(): boolean {
    return hasSocket(this.connections[0]._client);
  }

  /**
   * ioredis 5 never settles the pending commands of a connection that ends while it is down, and BullMQ's timers
   * for them hold the process.
   */
  failPending(): void {
    for (const { _client, extraOptions } of this.connections) {
      if (extraOptions?.shared || hasSocket(_client)) continue;
      for (let sent; (sent = _client.prevCommandQueue?.shift());)
        sent.command.reject(new Error('Connection is closed.'));
    }
  }

  /** Looks the address up anew. Commands that have no reply are sent again. */
  reconnect(): void {
    // One that is still asking Sentinel for the master would end for good.
    for (const { _client } of this.connections) if (hasSocket(_client)) _client.disconnect(true);
  }
}
