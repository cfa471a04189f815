'use strict';
// Real servers for the service tests, each on a free loopback port and in a folder of its own.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { engine } = require('../../scripts/engines');

const HOST = '127.0.0.1';
const READY = /(ready to accept|ready for|waiting for) connections|\+monitor/i;

async function freePort() {
  const probe = net.createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

class Server {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-server-'));
  host = HOST;

  /** Starts the server, also after `stop`, and waits for the line by which it says that it is ready. */
  async start() {
    this.port ??= await freePort();
    const [command, ...args] = this.command();
    const child = (this.child = spawn(command, args, {
      env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
      ...this.account,
    }));
    const kill = () => child.kill('SIGKILL');
    process.once('exit', kill);
    let log = '';
    await new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (text) => READY.test((log += text)) && resolve());
      child.on('error', reject).on('exit', () => {
        process.off('exit', kill);
        reject(new Error(`${command} ended:\n${log}`));
      });
    });
    return this;
  }

  async stop(signal = 'SIGTERM') {
    if (this.child.kill(signal)) await once(this.child, 'exit');
  }

  async remove() {
    await this.stop();
    fs.rmSync(this.folder, { recursive: true });
  }
}

class Redis extends Server {
  constructor({ persistent = false, settings = [] } = {}) {
    super();
    this.settings = persistent ? ['--appendonly', 'yes', '--appendfsync', 'always'] : settings;
  }

  cli(...args) {
    return execFileSync('redis-cli', ['-u', this.url, ...args.map(String)], { encoding: 'utf8' }).trim();
  }

  get url() {
    return `redis://${HOST}:${this.port}`;
  }

  command() {
    return [
      'redis-server',
      '--bind',
      HOST,
      '--port',
      this.port,
      '--dir',
      this.folder,
      '--save',
      '',
      ...this.settings,
    ];
  }
}

class Sentinel extends Redis {
  constructor(name, master) {
    super();
    this.file = path.join(this.folder, 'sentinel.conf');
    fs.writeFileSync(
      this.file,
      `sentinel monitor ${name} ${HOST} ${master.port} 1\nsentinel down-after-milliseconds ${name} 1000\n`,
    );
  }

  command() {
    const [command, ...args] = super.command();
    return [command, this.file, '--sentinel', ...args];
  }
}

/** One of the masters of a Cluster, whose nodes talk to each other on a second port. */
class ClusterNode extends Redis {
  async start() {
    this.settings = ['--cluster-enabled', 'yes', '--cluster-port', await freePort()];
    return super.start();
  }
}

class MariaDb extends Server {
  settings = ['--no-defaults', `--datadir=${this.folder}/data`, `--user=${os.userInfo().username}`];

  constructor() {
    super();
    execFileSync('mariadb-install-db', [...this.settings, '--auth-root-authentication-method=normal'], {
      stdio: 'pipe',
    });
  }

  command() {
    return [
      'mariadbd',
      ...this.settings,
      `--bind-address=${HOST}`,
      `--port=${this.port}`,
      `--socket=${this.folder}/socket`,
    ];
  }
}

class MongoDb extends Server {
  get url() {
    return `mongodb://${HOST}:${this.port}/test`;
  }

  command() {
    return [
      engine('mongod'),
      '--bind_ip',
      HOST,
      '--port',
      this.port,
      '--dbpath',
      this.folder,
      '--nounixsocket',
    ];
  }
}

class Postgres extends Server {
  /** It refuses to run as root. */
  account = process.getuid() ? {} : { uid: 65534, gid: 65534, cwd: this.folder };
  programs = path.join('/usr/lib/postgresql', fs.readdirSync('/usr/lib/postgresql').at(-1), 'bin');

  constructor() {
    super();
    if (this.account.uid) fs.chownSync(this.folder, this.account.uid, this.account.gid);
    const settings = [
      '--pgdata',
      this.folder,
      '--username',
      'test',
      '--auth',
      'trust',
      '--no-sync',
      '--no-locale',
    ];
    execFileSync(path.join(this.programs, 'initdb'), settings, { stdio: 'pipe', ...this.account });
  }

  command() {
    return [path.join(this.programs, 'postgres'), '-D', this.folder, '-h', HOST, '-p', this.port, '-k', ''];
  }
}

module.exports = { Redis, Sentinel, ClusterNode, MariaDb, MongoDb, Postgres, HOST, freePort };
