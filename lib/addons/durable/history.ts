import type { RedisClient } from 'bullmq';
import { checkFormat, FORMAT, unpackError, type StoredError } from './format.js';
import type { History, RunRecord } from './types.js';

export type StoredRun = Omit<RunRecord, 'error'> & { error?: StoredError };

interface StoredHistory {
  format: number;
  runs: StoredRun[];
  /** Missing from what 3.101 stored. */
  runCount?: number;
  lastSuccess?: StoredRun;
  lastFailure?: StoredRun;
}

const countOf = ({ runCount, runs }: StoredHistory): number =>
  runCount ?? runs.filter(({ status }) => status !== 'skipped').length;

/** What a schedule keeps beside BullMQ's own keys: a hash of its declaration, its switch and its history. */
export class Ledger {
  constructor(
    readonly key: string,
    private readonly keep: number,
  ) {}

  private async load(client: RedisClient): Promise<{ enabled: boolean; stored: StoredHistory }> {
    const { history, disabled } = await client.hgetall(this.key);
    const stored = history ? (JSON.parse(history) as StoredHistory) : { format: FORMAT, runs: [] };
    checkFormat(stored);
    return { enabled: !disabled, stored };
  }

  async read(client: RedisClient): Promise<History> {
    const { enabled, stored } = await this.load(client);
    const { runs, lastSuccess, lastFailure } = stored;
    return {
      enabled,
      runCount: countOf(stored),
      runs: runs.map(({ error, ...run }) => (error ? { ...run, error: unpackError(error) } : run)),
      ...(lastSuccess && { lastResult: lastSuccess.result, lastSuccessAt: lastSuccess.endedAt }),
      ...(lastFailure && { lastError: unpackError(lastFailure.error!), lastErrorAt: lastFailure.endedAt }),
    };
  }

  /** Runs never overlap, so there is one writer at a time. */
  async record(client: RedisClient, run: StoredRun): Promise<void> {
    const { stored } = await this.load(client);
    stored.runCount = countOf(stored) + Number(run.status !== 'skipped');
    stored.runs = [run, ...stored.runs].slice(0, this.keep);
    if (run.status === 'succeeded') stored.lastSuccess = run;
    if (run.status === 'failed') stored.lastFailure = run;
    await client.hset(this.key, { history: JSON.stringify(stored) });
  }

  async setEnabled(client: RedisClient, enabled: boolean): Promise<void> {
    await (enabled ? client.hdel(this.key, 'disabled') : client.hset(this.key, { disabled: 1 }));
  }
}
