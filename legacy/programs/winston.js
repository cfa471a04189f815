'use strict';
// winston rotates a log through async's `series`, and handles an uncaught exception through its `forEach`.
const fs = require('node:fs');
const winston = require('winston');

const { Console, File } = winston.transports;
const rotating = new File({ filename: 'app.log', maxsize: 20, maxFiles: 3, tailable: true });
const logger = winston.createLogger({ transports: [rotating] });
const summary = winston.format.printf(
  ({ message }) => `rotated: ${JSON.parse(fs.readFileSync('app1.log')).message}; ${message.split('\n')[0]}`,
);
winston.createLogger({ format: summary, exceptionHandlers: [new Console()], exitOnError: false });

rotating.once('open', () => {
  logger.info('first');
  rotating.once('open', () => {
    throw new Error('crash');
  });
});
