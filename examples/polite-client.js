'use strict';
// Makes 2,000 requests to three local hosts. Each limits its rate and fails at times, two of them ask for a pause, and
// one is slow. None holds up the others. Ctrl-C aborts cleanly.
const { once } = require('node:events');
const http = require('node:http');
const async = require('async-classic');

const TOTAL = 2000;
const RATE = { count: 50, per: 100 };
const HOSTS = [
  { delay: 0, retryAfter: () => '1' },
  { delay: 0, retryAfter: () => new Date(Date.now() + 2000).toUTCString() },
  { delay: 20 },
];

/** Retry-After holds seconds or a date. Without the header this gives NaN, which leaves the wait to `interval`. */
function waitOf(header) {
  return /^\d+$/.test(header) ? header * 1000 : Date.parse(header) - Date.now();
}

/** Fails the first try of every twentieth item. At its 100th request, it asks for a pause and answers 429. */
async function startHost({ delay, retryAfter }, counts) {
  const tried = new Set();
  let [requests, pauseEnd, header] = [0, 0];
  const server = http.createServer((request, response) => {
    const id = Number(request.url.slice(1));
    if (Date.now() < pauseEnd) counts.duringPause++;
    if (++requests === 100 && retryAfter) {
      header = retryAfter();
      // Timers may fire a little early.
      pauseEnd = Date.now() + waitOf(header) - 20;
      counts.pauses++;
    }
    if (Date.now() < pauseEnd) response.writeHead(429, { 'retry-after': header });
    else response.writeHead(id % 20 === 0 && !tried.has(id) ? 503 : 200);
    tried.add(id);
    setTimeout(() => response.end(String(id * 2)), delay);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function download(url) {
  const response = await fetch(url);
  const body = await response.text();
  if (!response.ok) throw Object.assign(new Error(`status ${response.status}`), { response });
  return Number(body);
}

async function main() {
  const counts = { retries: 0, pauses: 0, duringPause: 0 };
  const hosts = await Promise.all(HOSTS.map((host) => startHost(host, counts)));
  const urlOf = (id) => new URL(`http://127.0.0.1:${hosts[id % hosts.length].address().port}/${id}`);
  const controller = new AbortController();
  const { signal } = controller;
  process.once('SIGINT', () => controller.abort(new Error('interrupted')));

  const requests = async.queue(download, {
    concurrency: 16,
    key: (url) => url.host,
    perKey: 6,
    ratePerKey: RATE,
    retry: {
      times: 8,
      interval: 20,
      factor: 2,
      jitter: 0.5,
      retryAfter: (error) => waitOf(error.response?.headers.get('retry-after')),
      onRetry: () => void counts.retries++,
    },
    signal,
    onProgress: ({ done, total }) => done % 20 || process.stderr.write(`\r${done} of ${total} requests`),
  });

  const answers = Promise.all(Array.from({ length: TOTAL }, (_, id) => requests.pushAsync(urlOf(id))));
  try {
    // The accepted requests still get their retries.
    const [results] = await Promise.all([answers, requests.close()]);
    const right = results.filter((value, id) => value === id * 2).length;
    console.log(`\n${right} right answers after ${counts.retries} retries`);
    console.log(`${counts.pauses} pauses, during which ${counts.duringPause} requests arrived`);
  } catch (error) {
    console.log(`\nstopped: ${signal.aborted ? signal.reason.message : error.message}`);
    process.exitCode = signal.aborted ? 130 : 1;
  }
  await requests.close();
  for (const host of hosts) host.close();
}

main();
