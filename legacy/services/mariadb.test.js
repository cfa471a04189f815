'use strict';
const mysql = require('mysql2');
const { expect, failure, viaCallback } = require('../../test/support');
const { MariaDb } = require('../../test/support/servers');
const { majors } = require('../installed');

describe('on MariaDB', () => {
  let server, connection;
  const rows = async (sql, values) => (await connection.promise().query(sql, values))[0];
  const names = async () => (await rows('SELECT name FROM pets ORDER BY id')).map(({ name }) => name);

  before(async () => {
    server = await new MariaDb().start();
    connection = mysql.createConnection({ host: server.host, port: server.port, user: 'root' });
    await rows('CREATE DATABASE shop');
    await rows('USE shop');
    await rows('CREATE TABLE pets (id SERIAL, name VARCHAR(20) UNIQUE, kind VARCHAR(20)) ENGINE InnoDB');
  });
  beforeEach(() => rows('TRUNCATE pets'));
  after(async () => {
    await connection.promise().end();
    await server.remove();
  });

  /** Each form has its way to call async, and to make a step of a query and what to take from its rows. */
  const forms = {
    'by callback': {
      call: (fn, ...args) =>
        viaCallback(fn, ...args).then(([error, result]) => (error ? Promise.reject(error) : result)),
      step:
        (query, take = () => undefined) =>
        (...args) => {
          const callback = args.pop();
          connection.query(...query(...args), (error, found) =>
            callback(error, error ? undefined : take(found, ...args)),
          );
        },
    },
    'with await': {
      call: (fn, ...args) => fn(...args),
      step:
        (query, take = () => undefined) =>
        async (...args) =>
          take(await rows(...query(...args)), ...args),
    },
  };

  for (const [major, async] of Object.entries(majors)) {
    for (const [form, { call, step }] of Object.entries(forms)) {
      describe(`async ${major} ${form}`, () => {
        const insertion = (name, kind = 'cat') => [
          'INSERT INTO pets (name, kind) VALUES (?, ?)',
          [name, kind],
        ];
        const counting = (kind) => ['SELECT COUNT(*) AS count FROM pets WHERE kind = ?', [kind]];
        const count = ([row]) => row.count;
        const command = (sql) => step(() => [sql]);

        it('inserts with each, and with eachSeries up to the first error', async () => {
          await call(
            async.each,
            ['Ada', 'Bo'],
            step((name) => insertion(name)),
          );
          const error = await failure(
            call(
              async.eachSeries,
              ['Cy', 'Ada', 'Di'],
              step((name) => insertion(name)),
            ),
          );
          expect([error.code, await names()]).to.eql(['ER_DUP_ENTRY', ['Ada', 'Bo', 'Cy']]);
        });

        describe('over an object', () => {
          const kinds = { cats: 'cat', dogs: 'dog', fish: 'fish' };
          const expected = { cats: 2, dogs: 1, fish: 0 };

          beforeEach(async () => {
            for (const [name, kind] of Object.entries({ Ada: 'cat', Bo: 'cat', Cy: 'dog' }))
              await rows(...insertion(name, kind));
          });

          it('counts with series', async () => {
            const tasks = Object.fromEntries(
              Object.entries(kinds).map(([key, kind]) => [key, step(() => counting(kind), count)]),
            );
            expect(await call(async.series, tasks)).to.eql(expected);
          });

          // async 0.x has no forEachOf, and maps only arrays.
          if (major === '0') return;

          it('counts with forEachOf and map', async () => {
            const gathered = {};
            await call(
              async.forEachOf,
              kinds,
              step(counting, (found, _kind, key) => (gathered[key] = count(found))),
            );
            expect(gathered).to.eql(expected);
            expect(await call(async.map, kinds, step(counting, count))).to.eql(
              major === '1' ? expected : Object.values(expected),
            );
          });
        });

        const transactions = {
          series: (second) => [step(() => insertion('Ada')), step(() => insertion(second))],
          waterfall: (second) => [
            step(
              () => insertion('Ada'),
              ({ insertId }) => insertId,
            ),
            step((id) => insertion(second, `kitten of ${id}`)),
          ],
        };
        for (const [flow, inserts] of Object.entries(transactions)) {
          const transact = (second) =>
            call(async[flow], [command('BEGIN'), ...inserts(second), command('COMMIT')]).catch(
              async (error) => (await rows('ROLLBACK'), error.code),
            );

          it(`commits a transaction by ${flow}, or rolls it back and leaves no row`, async () => {
            expect([await transact('Ada'), await names()]).to.eql(['ER_DUP_ENTRY', []]);
            await transact('Bo');
            await rows('ROLLBACK');
            expect(await names()).to.eql(['Ada', 'Bo']);
            if (flow === 'waterfall') {
              const [mother, kitten] = await rows('SELECT id, kind FROM pets ORDER BY id');
              expect(kitten.kind).to.equal(`kitten of ${mother.id}`);
            }
          });
        }
      });
    }
  }
});
