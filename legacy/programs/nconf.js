'use strict';
const nconf = require('nconf');

nconf.add('first', { type: 'memory' }).add('second', { type: 'memory' });
nconf.set('db', { host: 'a', pool: { size: 1 } });
nconf.merge({ db: { pool: { idle: 5 } }, debug: true });
// With no callback in between: `merge` has ended only if async iterates synchronously.
const merged = JSON.stringify(nconf.get());
nconf.merge({ extra: 1 }, (error) => console.log(merged, error ?? null, nconf.get('extra')));
