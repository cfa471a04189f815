import type { LoopPolicy } from '../core/forms.js';
import { flood } from '../core/makers.js';
import { Loop } from '../core/loop.js';
import { MAX_NESTING } from '../core/nesting.js';
import { isNativeAsync, type Policy } from '../core/policy.js';
import type { Callable } from '../core/types.js';
import { calls as laterCalls, runLimited } from '../v2/policy.js';
import { defer } from './exported.js';

export const calls: Policy = {
  ...laterCalls,
  // async 1 gives every function a callback, so an async function that declares one still gets it.
  isAsync: (fn, argumentCount) =>
    typeof fn === 'function' && isNativeAsync(fn) && (fn as Callable).length <= argumentCount,
};

export const loops: LoopPolicy = {
  policy: calls,
  Loop,
  iterates: () => undefined,
  runner(loop, limit) {
    // The next item starts inside the callback of the last.
    loop.depthLimit = MAX_NESTING;
    runLimited(loop, limit);
  },
  unlimited(loop) {
    if (loop.form.halts) return runLimited(loop, 1e9);
    // Success is reported only after the last item's call has returned.
    loop.depth++;
    flood(loop);
    loop.depth--;
    loop.fill();
  },
};

/** After an item that called back at once, the next one starts in a later turn. */
class SeriesLoop<Results> extends Loop<Results> {
  private calling = false;

  override fill(): void {
    if (this.begun >= this.itemCount) return this.finish(null);
    if (this.ended) return;
    this.calling = true;
    this.startNext(this.items[this.keyOf(this.begun)]);
    this.calling = false;
  }

  override advance(): void {
    if (this.calling && this.begun < this.itemCount) defer(() => this.fill());
    else this.fill();
  }
}

export const serialLoops: LoopPolicy = { ...loops, Loop: SeriesLoop };
