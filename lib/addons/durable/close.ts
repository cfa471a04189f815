import { aDuration, checkOptions } from '../../core/check.js';
import { ignore } from '../../core/errors.js';
import { startTimer } from '../../core/schedule/timer.js';
import type { Link } from './link.js';
import type { Runner } from './runner.js';
import { isInsideTaskOf, runs } from './running.js';
import type { CloseOptions } from './types.js';

const UNBLOCK_EVERY_MS = 1000;

/**
 * Ends a queue or schedule: first its tasks, then whatever `finish` waits for, then its connections. `unblock` is
 * called now and then while tasks run.
 */
export async function close(
  link: Link,
  runner: Runner | undefined,
  given: CloseOptions | undefined,
  finish: () => Promise<unknown>,
  unblock: () => Promise<void> = async () => {},
): Promise<void> {
  const { timeout = Infinity } = checkOptions(`${link.caller}.close`, given, { timeout: aDuration });
  link.closing ??= (async () => {
    const timer = setInterval(() => unblock().catch(ignore), UNBLOCK_EVERY_MS);
    await runner?.close();
    clearInterval(timer);
    await finish().catch(ignore);
    await link.disconnect();
  })();
  if (runner && timeout < Infinity) void link.closing.then(startTimer(timeout, () => runner.handBack()));
  if (!isInsideTaskOf(link)) return link.closing;
  runs.getStore()!.isClosing = true;
  await runner!.othersEnded();
}
