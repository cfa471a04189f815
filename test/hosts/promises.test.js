'use strict';
// Each method that the table lists under `promises` is called twice from the same state: by callback, and awaited.
const { inspect } = require('node:util');
const { expect, load, viaCallback } = require('../support');
const { MongoDb, Postgres, Redis, HOST } = require('../support/servers');
const { FILE_CALLS, inFreshFolder } = require('./files');

const { PACKAGES } = load('cli/migrate/read/packages');

const [mongo, postgres, redis] = [new MongoDb(), new Postgres(), new Redis()];

const onFiles = (name) => (method, call, under) =>
  inFreshFolder(async () => {
    const result = await call(require(name)[under] ?? require(name), FILE_CALLS[method]());
    return /stat$/.test(method) ? result.size : method === 'mkdtemp' ? typeof result : result;
  });

const ROW = { _id: 1, n: 1 };
const CHANGE = { $set: { n: 2 } };
const MONGO_CALLS = {
  findOneAndUpdate: [{}, CHANGE],
  findOneAndReplace: [{}, { n: 2 }],
  findById: [1],
  findByIdAndUpdate: [1, CHANGE],
  findByIdAndDelete: [1],
  insertOne: [{ _id: 2 }],
  insertMany: [[{ _id: 2 }]],
  create: [{ _id: 2 }],
  updateOne: [{}, CHANGE],
  updateMany: [{}, CHANGE],
  replaceOne: [{}, { n: 2 }],
  distinct: ['n'],
  bulkWrite: [[{ deleteOne: { filter: {} } }]],
  aggregate: [[{ $match: {} }]],
  createIndex: [{ n: 1 }],
};
const REDIS_CALLS = {
  'get mget del unlink exists incr decr': ['text'],
  'set expire publish': ['text', 9],
  'setex': ['text', 9, 9],
  'hgetall': ['hash'],
  'hget hdel': ['hash', 'a'],
  'hset': ['hash', 'b', 1],
  'lpop rpop': ['list'],
  'lpush rpush': ['list', 'b'],
  'lrange': ['list', 0, -1],
  'smembers': ['set'],
  'sadd srem': ['set', 'a'],
  'zadd': ['sorted', 1, 'b'],
  'zrem': ['sorted', 'a'],
  'zrange': ['sorted', 0, -1],
  'exec quit': [],
};

/** Each makes a fresh state, hands `call` the object that has the method and its arguments, and gives the result. */
const TRIALS = {
  'fs': onFiles('fs'),
  'fs-extra': onFiles('fs-extra'),

  async 'mongoose'(method, call) {
    const mongoose = new (require('mongoose').Mongoose)();
    await mongoose.connect(mongo.url);
    const Row = mongoose.model('Row', new mongoose.Schema({ _id: Number, n: Number }));
    await Row.deleteMany({});
    await Row.create(ROW);
    const own = { save: new Row({ _id: 2 }), validate: new Row({ _id: 2 }), exec: Row.find() }[method];
    const result = await call(own ?? Row, own ? [] : (MONGO_CALLS[method] ?? [{}])).finally(() =>
      mongoose.disconnect(),
    );
    return JSON.stringify(result ?? null);
  },

  async 'mongodb'(method, call) {
    const { MongoClient } = require('mongodb');
    const client = await MongoClient.connect(mongo.url, { useNewUrlParser: true });
    const rows = client.db().collection('rows');
    await client.db().dropDatabase();
    await rows.insertOne(ROW);
    const own = { toArray: rows.find(), close: client, connect: new MongoClient(mongo.url) }[method];
    const result = await call(own ?? rows, own ? [] : (MONGO_CALLS[method] ?? [{}])).finally(() =>
      client.close(),
    );
    if (method !== 'connect') return JSON.stringify(result?.result ?? result ?? null);
    await result.close();
    return result === own;
  },

  async 'pg'(method, call) {
    const client = new (require('pg').Client)({
      host: HOST,
      port: postgres.port,
      user: 'test',
      database: 'postgres',
    });
    await client.connect();
    const result = await call(client, method === 'query' ? ['select 1 as n'] : []);
    if (method === 'query') await client.end();
    return result?.rows;
  },

  async 'ioredis'(method, call) {
    const client = new (require('ioredis'))(redis.url);
    await client
      .pipeline()
      .flushall()
      .set('text', 1)
      .hset('hash', 'a', 1)
      .lpush('list', 'a')
      .sadd('set', 'a')
      .zadd('sorted', 0, 'a')
      .exec();
    const [, args] = Object.entries(REDIS_CALLS).find(([names]) => names.split(' ').includes(method));
    return call(method === 'exec' ? client.multi().get('text') : client, args).finally(() =>
      client.disconnect(),
    );
  },
};

describe('a method that the table says returns a promise', () => {
  before(() => Promise.all([mongo, postgres, redis].map((server) => server.start())));
  after(() => Promise.all([mongo, postgres, redis].map((server) => server.remove())));

  for (const [name, { promises }] of Object.entries(PACKAGES).filter(([, row]) => row.promises)) {
    it(`gives the result of its callback in ${name}`, async () => {
      if (promises.from) expect(require(`${name}/package.json`).version).to.equal(promises.from);
      for (const method of promises.methods) {
        const byCallback = async (owner, args) => {
          const [error, result] = await viaCallback(owner[method].bind(owner), ...structuredClone(args));
          if (error) throw error;
          return result;
        };
        const awaited = async (owner, args) => {
          const returned = owner[method](...structuredClone(args));
          expect(returned?.then, method).to.be.a('function');
          return returned;
        };
        const expected = await TRIALS[name](method, byCallback);
        expect(inspect(await TRIALS[name](method, awaited, promises.under)), method).to.equal(
          inspect(expected),
        );
      }
    });
  }
});
