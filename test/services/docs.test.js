'use strict';
const { blocksOf, runBlock, pages, needsRedis } = require('../docs/examples');
const { withBullMq } = require('../support/project');
const { useRedis } = require('./redis');

describe('the docs of the durable queue', () => {
  const redis = useRedis();
  let project;
  before(() => (project = withBullMq()));

  for (const { code, title } of [...pages, 'test/docs/idioms.md']
    .flatMap((page) => blocksOf(page))
    .filter(needsRedis)) {
    it(`have an example that works at ${title}`, () =>
      runBlock(code.replace('redis://127.0.0.1:6379', redis.server.url), project));
  }
});
