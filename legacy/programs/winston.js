'use strict';
// winston rotates a log through async's `series`, and writes an uncaught exception through its `forEach`.
const fs = require('node:fs');
const winston = require('winston');

const { File } = winston.transports;
const rotating = new File({ filename: 'app.log', maxsize: 20, maxFiles: 3, tailable: true });
const logger = winston.createLogger({
  transports: [rotating],
  exceptionHandlers: [new File({ filename: 'crash.log' })],
});
const messageIn = (file) => JSON.parse(fs.readFileSync(file, 'utf8')).message.split('\n')[0];

process.on('exit', () => console.log(`rotated: ${messageIn('app1.log')}; ${messageIn('crash.log')}`));
rotating.on('open', () => {
  if (!fs.existsSync('app1.log')) return logger.info('first');
  throw new Error('crash');
});
