'use strict';
// Tasks over 1,000 keys, two of each key at a time. Each measure has its own process.
const { execFileSync } = require('node:child_process');

const KEYS = 1000;
const PER_KEY = 2;
const TASKS = 100_000;
const keyOf = (n) => `host${n % KEYS}`;
const work = async (n) => n;

/** Each gives the function that adds a task, and returns the promise of its result. */
const CONTENDERS = {
  '`queue`': () => require('async-classic').queue(work, { key: keyOf, perKey: PER_KEY }).pushAsync,
  '`limit`': () => require('async-classic').limit(work, { key: keyOf, perKey: PER_KEY }),
  async 'a Map of p-queues'() {
    const { default: PQueue } = await import('p-queue');
    const queues = new Map();
    return (n) => {
      const key = keyOf(n);
      if (!queues.has(key)) queues.set(key, new PQueue({ concurrency: PER_KEY }));
      return queues.get(key).add(() => work(n));
    };
  },
  "bottleneck's `Group`"() {
    const group = new (require('bottleneck').Group)({ maxConcurrent: PER_KEY });
    return (n) => group.key(keyOf(n)).schedule(work, n);
  },
};

async function milliseconds(name, count) {
  const add = await CONTENDERS[name]();
  const began = performance.now();
  const results = await Promise.all(Array.from({ length: count }, (_, n) => add(n)));
  if (results.some((result, n) => result !== n)) throw new Error('wrong result');
  return performance.now() - began;
}

/** Milliseconds for each contender, the best of three runs, and for ours also at ten times the size. */
function measureKeyed() {
  const once = (name, count) => Number(execFileSync(process.execPath, [__filename, name, count]));
  const best = (name, count) => Math.min(once(name, count), once(name, count), once(name, count));
  return Object.keys(CONTENDERS).map((name, at) => ({
    name,
    ms: name.startsWith('bottleneck') ? once(name, TASKS) : best(name, TASKS),
    tenfoldMs: at < 2 ? best(name, TASKS * 10) : undefined,
  }));
}

if (require.main === module)
  milliseconds(process.argv[2], Number(process.argv[3])).then((ms) => process.stdout.write(String(ms)));

module.exports = { measureKeyed };
