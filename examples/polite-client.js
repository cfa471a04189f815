'use strict';
// Makes 2,000 requests to three local hosts, which limit their rate and fail at times. One of them is slow, and does
// not hold up the others. Ctrl-C aborts cleanly.
const { once } = require('node:events');
const http = require('node:http');
const async = require('async-classic');

const TOTAL = 2000;
const RATE = { count: 50, per: 100 };
const DELAYS = [0, 0, 20];

/** Refuses what is over its rate with 429, and fails the first try of every twentieth item. */
async function startHost(delay, seen) {
  const arrivals = [];
  const tried = new Set();
  const server = http.createServer((request, response) => {
    const id = Number(request.url.slice(1));
    const now = Date.now();
    while (arrivals[0] <= now - RATE.per) arrivals.shift();
    response.statusCode = arrivals.length >= RATE.count ? 429 : id % 20 === 0 && !tried.has(id) ? 503 : 200;
    if (response.statusCode !== 429) arrivals.push(now) && tried.add(id);
    seen[response.statusCode] = (seen[response.statusCode] ?? 0) + 1;
    setTimeout(() => response.end(String(id * 2)), delay);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function download(url) {
  const response = await fetch(url);
  const body = await response.text();
  if (!response.ok) throw new Error(`status ${response.status}`);
  return Number(body);
}

async function main() {
  const seen = {};
  const hosts = await Promise.all(DELAYS.map((delay) => startHost(delay, seen)));
  const urlOf = (id) => new URL(`http://127.0.0.1:${hosts[id % hosts.length].address().port}/${id}`);
  const controller = new AbortController();
  const { signal } = controller;
  process.once('SIGINT', () => controller.abort(new Error('interrupted')));

  const requests = async.queue(download, {
    concurrency: 16,
    key: (url) => url.host,
    perKey: 6,
    // A little under the hosts' rate, for requests bunch up on their way.
    ratePerKey: { count: RATE.count - 5, per: RATE.per },
    signal,
    onProgress: ({ done, total }) => done % 20 || process.stderr.write(`\r${done} of ${total} requests`),
  });

  // A retry goes through the queue again, so it obeys the limits and holds no slot while it waits.
  let retries = 0;
  const backoff = { times: 8, interval: 20, factor: 2, jitter: 0.5, signal, onRetry: () => retries++ };
  const get = async.retryable(backoff, async (id) => requests.pushAsync(urlOf(id)));

  try {
    const results = await async.times(TOTAL, get);
    const right = results.filter((value, id) => value === id * 2).length;
    console.log(`\n${right} right answers after ${retries} retries; the hosts sent ${JSON.stringify(seen)}`);
  } catch (error) {
    console.log(`\nstopped: ${error.message}`);
    process.exitCode = signal.aborted ? 130 : 1;
  }
  await requests.close();
  for (const host of hosts) host.close();
}

main();
