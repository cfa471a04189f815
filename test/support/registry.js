'use strict';
// An npm registry on loopback that serves some tarballs. It has a thread of its own, so tests may block theirs.
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const { Worker, isMainThread, parentPort, workerData } = require('node:worker_threads');

const LONG_AGO = '2020-01-01T00:00:00.000Z';

const ADVISORY = { id: 1, title: 'made up for a test', severity: 'high', vulnerable_versions: '2.6.0' };

function serve(files) {
  const manifests = files.map((file) =>
    JSON.parse(execFileSync('tar', ['-xzOf', file, 'package/package.json'])),
  );
  const digest = (file, method, encoding) =>
    createHash(method).update(fs.readFileSync(file)).digest(encoding);
  const fileOf = ({ name, version }) => `/${name}/-/${name}-${version}.tgz`;
  const server = http.createServer((request, response) => {
    if (request.url.endsWith('/advisories/bulk')) return response.end(JSON.stringify({ async: [ADVISORY] }));
    const wanted = manifests.findIndex((manifest) => fileOf(manifest) === request.url);
    if (wanted >= 0) return response.end(fs.readFileSync(files[wanted]));
    const name = request.url.slice(1);
    const [versions, time] = [{}, {}];
    manifests.forEach((manifest, at) => {
      if (manifest.name !== name) return;
      const dist = {
        tarball: `http://${request.headers.host}${fileOf(manifest)}`,
        shasum: digest(files[at], 'sha1', 'hex'),
        integrity: `sha512-${digest(files[at], 'sha512', 'base64')}`,
      };
      versions[manifest.version] = { ...manifest, dist };
      time[manifest.version] = LONG_AGO;
    });
    const latest = Object.keys(versions).pop();
    response.writeHead(latest ? 200 : 404, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ name, versions, time, 'dist-tags': { latest } }));
  });
  server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
}

/** Of the tarballs of one package, the last is its latest. */
async function startRegistry(files) {
  const thread = new Worker(__filename, { workerData: files });
  const [port] = await once(thread, 'message');
  return { url: `http://127.0.0.1:${port}`, close: () => thread.terminate() };
}

if (!isMainThread) serve(workerData);

module.exports = { startRegistry };
