'use strict';
const { once } = require('events');
const mongoose = require('mongoose');
const app = require('./app');

const REQUESTS = [
  'POST /users?name=ada',
  'POST /users',
  'GET /users/ada',
  'GET /users/bo',
  'DELETE /users/ada',
];

async function main() {
  await mongoose.connect(process.env.MONGO_URL);
  await mongoose.connection.dropDatabase();
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  for (const [method, path] of REQUESTS.map((line) => line.split(' '))) {
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, { method });
    console.log(response.status, await response.text());
  }
  process.exit();
}

main();
