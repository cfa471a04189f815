// BullMQ's back ends for one queue or schedule, and what we need of the connections inside them.
import type * as BullMq from 'bullmq';

interface Connection {
  _client: { status: string; disconnect(reconnect: boolean): void };
  getRedisVersionAndType(): Promise<object>;
}

/** A Redis that refuses INFO has ACLs, and so is at least this. */
const ASSUMED = { version: '6.2.0', databaseType: 'redis' };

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
      this.connections.push(each);
    }
    // A name that Redis refuses, such as one with a space, would stop the events.
    backend.setName = async () => {};
    return backend;
  };

  /** Whether the connection for commands has a socket. */
  get isConnected(): boolean {
    return /^(ready|connect)$/.test(this.connections[0]._client.status);
  }

  /** Looks the address up anew. Commands that have no answer are sent again. */
  reconnect(): void {
    for (const { _client } of this.connections) if (_client.status !== 'end') _client.disconnect(true);
  }
}
