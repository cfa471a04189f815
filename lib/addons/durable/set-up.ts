import { pause, type Link } from './link.js';

const RETRY_MS = 500;

/** What must be in Redis before a queue or schedule works. A refusal is reported, and tried again. */
export class SetUp {
  /** Completes at the first success, or at the close. */
  readonly done: Promise<void>;
  private attempt: Promise<unknown> | undefined;

  constructor(
    private readonly link: Link,
    private readonly store: () => Promise<unknown>,
  ) {
    this.done = this.insist();
  }

  /** Gives the attempt that has succeeded or is under way, or starts one. */
  ensure(): Promise<unknown> {
    return (this.attempt ??= this.store().catch((error: unknown) => {
      this.attempt = undefined;
      throw error;
    }));
  }

  private async insist(): Promise<void> {
    while (!this.link.closing) {
      try {
        return void (await this.ensure());
      } catch (error) {
        this.link.trouble(error as Error);
        await pause(RETRY_MS);
      }
    }
  }
}
