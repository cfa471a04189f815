'use strict';
// A preload that puts a program's timers under its own control.
globalThis.tick = require('sinon').useFakeTimers({ toFake: ['setInterval', 'performance'] }).tick;
