'use strict';
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const bullmq = require('bullmq');
const IoRedis = require('ioredis');
const { expect, failure, load, upTo } = require('../support');
const { Redis, Sentinel, ClusterNode, HOST, freePort } = require('../support/servers');
const { reportsOf, relayTo, until, durableQueue, schedule } = require('./redis');

const { connectionsFor } = load('durable/connection');
const double = async (n) => n * 2;

describe('the connections of the durable queue', () => {
  const [servers, opened] = [[], []];
  const start = (server = new Redis()) => (servers.push(server), server.start());
  const open = (worker, options) => opened[opened.push(durableQueue('q', worker, options)) - 1];
  afterEach(async () => {
    for (const { child } of servers) child.kill('SIGCONT');
    await Promise.all(opened.splice(0).map((each) => each.close()));
    await Promise.all(servers.splice(0).map((server) => server.remove()));
  });

  describe('under Sentinel', () => {
    let master, replica, sentinel, connection;
    const switched = () =>
      until(() => sentinel.cli('sentinel', 'get-master-addr-by-name', 'm').includes(replica.port));

    beforeEach(async () => {
      master = await start(new Redis({ settings: ['--repl-diskless-sync-delay', 0] }));
      replica = await start(new Redis({ settings: ['--replicaof', HOST, master.port] }));
      await until(() => replica.cli('info').includes('master_link_status:up'));
      sentinel = await start(new Sentinel('m', master));
      await until(() => sentinel.cli('sentinel', 'replicas', 'm').includes('master-link-status\nok'));
      connection = { sentinels: [{ host: HOST, port: sentinel.port }], name: 'm' };
    });

    it('store on the new master after a planned failover', async () => {
      const producer = open(undefined, { connection, timeout: 60_000 });
      await producer.counts();
      sentinel.cli('sentinel', 'failover', 'm');
      await switched();
      await until(
        () => !/lib-name=ioredis|cmd=(exec|evalsha|eval|hset|hmset|get) /.test(master.cli('client', 'list')),
      );
      await producer.push(upTo(20));
      expect(await open(undefined, { connection: replica.url }).length()).to.equal(20);
    });

    it('let the process exit after close', () => {
      const program = `const queue = require(${JSON.stringify(path.join(__dirname, '../../dist/durable'))}).durableQueue('q', { connection: ${JSON.stringify(connection)} });
        queue.push(1).then(() => queue.close()).then(() => console.log('closed'));`;
      expect(String(execFileSync(process.execPath, ['-e', program], { timeout: 120_000 }))).to.equal(
        'closed\n',
      );
    });

    it('leave a master that is frozen', async () => {
      const queue = open(double, { connection, timeout: 1000 });
      await until(() => queue.pushAsync(1).catch(() => false));
      master.child.kill('SIGSTOP');
      await switched();
      expect(await until(() => queue.pushAsync(2).catch(() => false))).to.equal(4);
    });
  });

  it('run tasks and schedules on a Cluster of three masters, through a move of their slot', async () => {
    const nodes = [];
    while (nodes.length < 3) nodes.push(await start(new ClusterNode()));
    const addresses = nodes.map(({ port }) => `${HOST}:${port}`);
    const manage = (...args) => execFileSync('redis-cli', ['--cluster', ...args, '--cluster-yes']);
    manage('create', ...addresses);
    await until(() => nodes.every((node) => node.cli('cluster', 'info').includes('cluster_state:ok')));
    const connection = new IoRedis.Cluster([{ host: HOST, port: nodes[0].port }], {
      redisOptions: { maxRetriesPerRequest: null },
    });
    expect(() => open(double, { connection })).to.throw('need a hash tag');

    // This tag is in slot 0, which is the first that a master gives away.
    const options = { connection, prefix: '{06S}', timeout: 60_000 };
    const queue = open(double, { ...options, concurrency: 4 });
    expect(await queue.pushAsync(upTo(50))).to.eql(upTo(50).map((n) => n * 2));
    const [from, to] = nodes.map((node) => node.cli('cluster', 'myid'));
    manage('reshard', addresses[0], '--cluster-from', from, '--cluster-to', to, '--cluster-slots', '1');
    expect(Number(nodes[1].cli('dbsize'))).to.be.above(50);
    expect(await queue.pushAsync(7)).to.equal(14);

    const job = schedule('s', { every: 50, ...options }, async () => 'ran');
    expect(await until(async () => (await job.history()).lastResult)).to.equal('ran');
    await Promise.all([job.close(), queue.close()]);
    connection.disconnect();
  });

  it('leave a master that has become a replica', async () => {
    const [first, second] = [await start(), await start()];
    const relay = await relayTo(first);
    const queue = open(double, { connection: relay.url, timeout: 60_000 });
    await queue.pushAsync(1);
    relay.target = second;
    first.cli('replicaof', HOST, second.port);
    expect(await queue.pushAsync(2)).to.equal(4);
  });

  it('report a Redis that has stopped replying, and say that a push may have been stored', async () => {
    const redis = await start();
    const queue = open(double, { connection: redis.url, timeout: 500 });
    await until(() => queue.pushAsync(1).catch(() => false));
    const reports = reportsOf(queue);
    redis.child.kill('SIGSTOP');
    expect(await failure(queue.push(2))).to.include({ code: 'ERR_DURABLE_UNREACHABLE', mayBeStored: true });
    await until(() => reports.length);
    expect(reports[0].code).to.equal('ERR_DURABLE_UNREACHABLE');
  });

  it('keep commandTimeout from the commands that block', async () => {
    const redis = await start();
    const queue = open(double, { connection: { host: HOST, port: redis.port, commandTimeout: 2000 } });
    const reports = reportsOf(queue);
    await until(() => /age=([3-9]|\d\d+) .*cmd=bzpopmin/.test(redis.cli('client', 'list')));
    expect([await queue.pushAsync(7), reports]).to.eql([14, []]);
  });

  it('wait for a Redis that starts later, also with lazyConnect', async () => {
    const redis = Object.assign(new Redis(), { port: await freePort() });
    const connection = { host: HOST, port: redis.port, lazyConnect: true };
    const queue = open(double, { connection, timeout: 60_000 });
    await failure(queue.error());
    await start(redis);
    expect(await queue.pushAsync(7)).to.equal(14);
  });

  it('give the error handler a push that nobody waits for', async () => {
    const queue = open(undefined, { connection: { host: HOST, port: await freePort() }, timeout: 100 });
    const reports = reportsOf(queue);
    queue.push('lonely');
    const report = await until(() => reports.find(({ task }) => task === 'lonely'));
    expect(report.code).to.equal('ERR_DURABLE_UNREACHABLE');
  });

  it('need no more than the ACL of the manual', async () => {
    const manual = fs.readFileSync(path.join(__dirname, '../../docs/durable.md'), 'utf8');
    const commands = manual.match(/`(\+@read[^`]*)`/)[1].split(' ');
    const redis = await start();
    redis.cli('acl', 'setuser', 'app', 'on', '>secret', '~async-classic*', ...commands);
    const connection = {
      host: HOST,
      port: redis.port,
      username: 'app',
      password: 'secret',
      enableReadyCheck: false,
    };
    const worker = async (n) => (n ? n * 2 : Promise.reject(new Error('zero')));
    const queue = open(worker, { connection, globalConcurrency: 2 });
    expect(await queue.pushAsync(7)).to.equal(14);
    await failure(queue.pushAsync(0));
    expect(await queue.failed()).to.have.length(1);
    expect(await queue.remove(await queue.push(1, { delay: 60_000 }))).to.equal(true);
    await queue.pause();
    expect(await queue.retry()).to.equal(1);
    const job = schedule('s', { every: 50, connection }, async () => 'ran');
    await until(async () => (await job.history()).lastResult);
    await job.remove();
    await job.close();
    const refused = redis.cli('acl', 'log', 100).match(/(?<=^object\n).*/gm);
    expect([...new Set(refused)]).to.eql(['info']);
  });

  it('send large tasks in batches of their own', async () => {
    const relay = await relayTo(await start());
    let [sent, mostUnanswered] = [0, 0];
    relay.watch = (data) => {
      sent += data.length;
      const stored = Number(relay.target.cli('zcard', 'async-classic:q:prioritized')) * 900_000;
      mostUnanswered = Math.max(mostUnanswered, sent - stored);
    };
    await open(undefined, { connection: relay.url, timeout: 60_000 }).push(
      Array(6).fill('x'.repeat(900_000)),
    );
    expect(mostUnanswered).to.be.within(1, 1_200_000);
  });

  it("do not use the program's default back end", async () => {
    const redis = await start();
    bullmq.setDefaultBackendFactory(() => expect.fail('used'));
    try {
      expect(await open(double, { connection: redis.url }).pushAsync(7)).to.equal(14);
    } finally {
      bullmq.setDefaultBackendFactory(bullmq.createRedisBackend);
    }
  });

  it("follow `database` and Valkey's URLs, and refuse two databases", async () => {
    const redis = await start();
    await open(undefined, { connection: { url: redis.url.replace('redis:', 'valkey:'), database: 3 } }).push(
      1,
    );
    expect(redis.cli('info', 'keyspace').match(/^db\d+/gm)).to.eql(['db3']);
    expect(() => open(double, { connection: { url: `${redis.url}/2`, database: 3 } })).to.throw(
      'two databases',
    );
  });

  it('follow the names that other clients have for the host, the login and TLS', async () => {
    const redis = await start();
    redis.cli('acl', 'setuser', 'jobs', 'on', '>secret', '~*', '&*', '+@all');
    const port = Number(new URL(redis.url).port);
    await open(undefined, {
      connection: { hostname: '127.0.0.1', port, user: 'jobs', pass: 'secret', databaseId: 2 },
    }).push(1);
    expect(redis.cli('client', 'list')).to.match(/db=2 .*user=jobs/);
    const { commands } = connectionsFor('test', { hostname: 'db', useTLS: true }, 'jobs');
    expect(commands).to.deep.include({ host: 'db', tls: {} });
  });

  it('refuse what is not Redis', () => {
    const pool = new (class Pool {
      query() {}
    })();
    const others = ['postgres://127.0.0.1/jobs', pool, { connectionString: 'x' }, { database: 'jobs' }, []];
    for (const connection of others)
      expect(() => open(double, { connection })).to.throw('durableQueue: option connection is not for Redis');
  });
});
