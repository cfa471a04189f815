interface NodeStream {
  on(event: string, listener: (error?: unknown) => void): unknown;
  removeListener(event: string, listener: (error?: unknown) => void): unknown;
  pipe?: unknown;
  write?: unknown;
  resume?(): unknown;
  readable?: boolean;
  readableFlowing?: boolean | null;
  readableEnded?: boolean;
  writableFinished?: boolean;
  destroyed?: boolean;
  errored?: unknown;
}

function isNodeStream(value: unknown): value is NodeStream {
  const { on, pipe, write } = Object(value) as NodeStream;
  return typeof on === 'function' && (typeof pipe === 'function' || typeof write === 'function');
}

function endOf(stream: NodeStream): Promise<void> {
  const reads = !!stream.resume && (stream.readable !== false || !stream.write);
  const hasEnded = (): unknown => (reads ? stream.readableEnded : stream.writableFinished);
  return new Promise((resolve, reject) => {
    const success = reads ? 'end' : 'finish';
    const succeed = (): void => settle(undefined);
    const close = (): void =>
      settle(hasEnded() ? undefined : stream.errored || new Error('the stream closed before its end'));
    function settle(error: unknown): void {
      stream.removeListener(success, succeed);
      stream.removeListener('close', close);
      // A stream that was destroyed with an error may have yet to emit it.
      if (error) return reject(error);
      stream.removeListener('error', settle);
      resolve();
    }
    stream.on(success, succeed);
    stream.on('close', close);
    stream.on('error', settle);
    if (hasEnded() || stream.destroyed) close();
    else if (reads && stream.readableFlowing === null) stream.resume!();
  });
}

/** Waits for the end of a result that is a stream, reading it away if nobody else does. A stream leaves no result. */
export async function drained(result: unknown): Promise<unknown> {
  if (isNodeStream(result)) return endOf(result);
  if (typeof ReadableStream === 'function' && result instanceof ReadableStream)
    return result.pipeTo(new WritableStream());
  return result;
}
