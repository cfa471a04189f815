'use strict';
// Patterns that tutorials have made common, on each major.
const fs = require('node:fs');
const { expect, manual, turns, viaCallback } = require('../test/support');
const { Project } = require('../test/support/project');
const { majors } = require('./installed');

for (const [major, async] of Object.entries(majors)) {
  describe(`tutorial patterns on async ${major}`, () => {
    it('a queue as a logger: callers never wait, and the slow service gets one line at a time, in order', async () => {
      const service = manual();
      const lines = async.queue(service, 1);
      const drained = new Promise((resolve) =>
        major === '3' ? lines.drain(resolve) : (lines.drain = resolve),
      );
      const log = (line) => void lines.push(line);
      const written = ['starting', 'listening', 'stopping'];
      written.forEach(log);
      expect(service.items()).to.eql([]);
      for (const [index, line] of written.entries()) {
        await turns(2);
        expect(service.items()).to.eql(written.slice(0, index + 1));
        service.end(line, index === 1 ? new Error('the service dropped a line') : null);
      }
      await drained;
      expect(lines.idle()).to.equal(true);
    });

    it('auto over files: independent branches run together', async () => {
      const folder = new Project({ 'head.txt': 'Dear reader, ', 'body.txt': 'hello.' });
      const events = [];
      const read = (name) => (callback) => {
        events.push('start');
        fs.readFile(folder.path(name), 'utf8', (error, text) => (events.push('end'), callback(error, text)));
      };
      const needing = (task) => (major <= 1 ? (callback, results) => task(results, callback) : task);
      const [error] = await viaCallback(async.auto, {
        head: read('head.txt'),
        body: read('body.txt'),
        out: (callback) => fs.mkdir(folder.path('out'), callback),
        letter: [
          'head',
          'body',
          'out',
          needing(({ head, body }, callback) =>
            fs.writeFile(folder.path('out/letter.txt'), head + body, callback),
          ),
        ],
      });
      expect([error, events]).to.eql([null, ['start', 'start', 'end', 'end']]);
      expect(fs.readFileSync(folder.path('out/letter.txt'), 'utf8')).to.equal('Dear reader, hello.');
    });

    it('a waterfall whose final callback closes what the failed step passed with its error', async () => {
      const folder = new Project({ 'data.txt': 'x' });
      const [error, descriptor] = await viaCallback(async.waterfall, [
        (next) => fs.open(folder.path('data.txt'), 'r', next),
        (readOnly, next) => fs.write(readOnly, 'y', (failure) => next(failure, readOnly)),
        () => expect.fail('ran after an error'),
      ]);
      expect(error.code).to.equal('EBADF');
      expect(await viaCallback(fs.close, descriptor)).to.eql([null]);
    });
  });
}
