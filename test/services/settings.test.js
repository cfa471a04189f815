'use strict';
const { createClient } = require('@redis/client');
const { expect, failure, load, sinon } = require('../support');
const { until, useRedis } = require('./redis');

const { connectionsFor } = load('addons/durable/connection');

describe('a Redis setting', () => {
  const suite = useRedis();
  const address = () => ({ host: suite.server.host, port: suite.server.port });
  const open = (connection, worker) => suite.queue(worker, { connection });
  const databasesInUse = () => suite.cli('info', 'keyspace').match(/db\d+/g) ?? [];
  let warned;
  const warnings = (code) =>
    warned.args.filter(([, options]) => options?.code === code).map(([text]) => text);
  beforeEach(() => {
    suite.cli('flushall');
    warned = sinon.stub(process, 'emitWarning');
  });
  afterEach(() => warned.restore());

  it("is followed in a URL's query", async () => {
    await open(`${suite.server.url}?database=2`).push(1);
    expect(databasesInUse()).to.eql(['db2']);
  });

  it('turns TLS on, under any usual name', () => {
    for (const connection of [
      'redis://db?ssl=true',
      { url: 'redis://db', socket: { tls: true } },
      { host: 'db', useTls: true },
      { host: 'db', ssl: 'true' },
    ])
      expect(connectionsFor('test', connection, 'jobs').commands.tls).to.eql({});
  });

  it("leaves TLS off for 'false'", async () => {
    expect(await open({ ...address(), ssl: 'false' }, async (n) => n * 2).pushAsync(2)).to.equal(4);
  });

  it("may be node-redis's socket, beside a URL", async () => {
    const connection = { url: suite.server.url, socket: { reconnectStrategy: () => 100 } };
    expect(await open(connection, async (n) => n * 2).pushAsync(2)).to.equal(4);
  });

  it('gets a warning if it is unknown and harmless', async () => {
    await open({ ...address(), label: 'jobs' }).push(1);
    expect(warnings('ASYNC_CLASSIC_UNKNOWN_SETTING')[0]).to.include('the setting label');
  });

  it('is refused if it is unknown and looks like TLS or a database', () => {
    for (const name of ['databse', 'redisDb', 'enableTls', 'secure'])
      expect(() => open({ ...address(), [name]: 2 })).to.throw(TypeError, `unknown setting ${name}`);
  });

  it('is refused if it names the database by a word, or names two', () => {
    expect(() => open(`${suite.server.url}/jobs`)).to.throw('has "jobs" in its URL');
    expect(() => open({ url: `${suite.server.url}/1`, db: 2 })).to.throw('names two databases');
  });

  it('stores no task if Redis has no such database', async () => {
    const error = await failure(open({ ...address(), db: 99 }).push(1));
    expect([error.code, await open(address()).length()]).to.eql(['ERR_DURABLE_DATABASE', 0]);
  });

  it('gets a warning if it leaves tasks behind in database 0', async () => {
    await open(address()).push('stranded');
    await open({ ...address(), database: 2 }).push('new');
    expect(warnings('ASYNC_CLASSIC_STRANDED_TASKS')[0]).to.match(/database 0 holds tasks.*database 2.*MOVE/);
  });

  it('gets no such warning if database 0 is empty, or if it is db', async () => {
    await open({ ...address(), database: 2 }).push(1);
    await open(address()).push(2);
    await open({ ...address(), db: 2 }).push(3);
    expect(warnings('ASYNC_CLASSIC_STRANDED_TASKS')).to.eql([]);
  });

  it('is refused if it is a client of node-redis', () => {
    expect(() => open(createClient({ url: suite.server.url }))).to.throw('is a client of node-redis');
  });

  it('does not make an idle queue look busy if it is stringNumbers', async () => {
    const queue = open({ ...address(), stringNumbers: true }, async (n) => n);
    await queue.pushAsync(1);
    await until(() => queue.idle());
    expect(await queue.length()).to.equal(0);
  });

  it('is refused if it is an unknown key of rateLimit', () => {
    expect(() => suite.queue(undefined, { rateLimit: { count: 1, per: 10, perKey: 1 } })).to.throw('perKey');
  });
});
