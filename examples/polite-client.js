'use strict';
// Makes 2,000 requests to a local server that limits their rate and fails at times. Ctrl-C aborts cleanly.
const { once } = require('node:events');
const http = require('node:http');
const async = require('async-classic');

const TOTAL = 2000;
const RATE = { count: 50, per: 100 };

/** Refuses what is over its rate with 429, and fails the first try of every twentieth item. */
function startServer(seen) {
  const arrivals = [];
  const tried = new Set();
  const server = http.createServer((request, response) => {
    const id = Number(request.url.slice(1));
    const now = Date.now();
    while (arrivals[0] <= now - RATE.per) arrivals.shift();
    response.statusCode = arrivals.length >= RATE.count ? 429 : id % 20 === 0 && !tried.has(id) ? 503 : 200;
    if (response.statusCode !== 429) arrivals.push(now) && tried.add(id);
    seen[response.statusCode] = (seen[response.statusCode] ?? 0) + 1;
    response.end(String(id * 2));
  });
  return once(server.listen(0, '127.0.0.1'), 'listening').then(() => server);
}

async function main() {
  const seen = {};
  const server = await startServer(seen);
  const controller = new AbortController();
  const { signal } = controller;
  process.once('SIGINT', () => controller.abort(new Error('interrupted')));
  // Each retry in flight listens to the signal.
  require('node:events').setMaxListeners(50, signal);

  // A little under the server's rate, for requests bunch up on their way.
  const get = async.rateLimit(
    async (id) => {
      const response = await fetch(`http://127.0.0.1:${server.address().port}/${id}`);
      const body = await response.text();
      if (!response.ok) throw new Error(`status ${response.status}`);
      return Number(body);
    },
    { count: RATE.count - 5, per: RATE.per },
  );

  let retries = 0;
  const getWithRetries = async.retryable(
    { times: 8, interval: 20, factor: 2, jitter: 0.5, signal, onRetry: () => retries++ },
    get,
  );
  const onProgress = ({ done, total }) =>
    done % 20 || process.stderr.write(`\r${done} of ${total}, ${retries} retries`);

  try {
    const results = await async.timesLimit(
      TOTAL,
      { concurrency: 16, errors: 'wait', signal, onProgress },
      getWithRetries,
    );
    const right = results.filter((value, id) => value === id * 2).length;
    console.log(`\n${right} right answers after ${retries} retries; the server sent ${JSON.stringify(seen)}`);
  } catch (error) {
    console.log(`\nstopped: ${error.message}`);
    process.exitCode = signal.aborted ? 130 : 1;
  }
  await async.waitFor(() => !get.running && !get.waiting, { interval: 10 });
  server.close();
}

main();
