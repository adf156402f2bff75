// On Linux, Node starts a program by forking itself, which takes longer the more memory it holds: from a test's
// process, longer than git takes to run. So `spawnSync` hands its arguments to a small process, which makes the same call.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';

const SELF = fileURLToPath(import.meta.url);
const { spawn, spawnSync } = childProcess;

function send(pipe, value) {
  const [head, body] = [Buffer.alloc(4), serialize(value)];
  head.writeUInt32BE(body.length);
  fs.writeFileSync(pipe, Buffer.concat([head, body]));
}

function readExactly(pipe, length) {
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let at = 0, count; at < length; at += count) {
    count = fs.readSync(pipe, bytes, at, length - at);
    if (count === 0) return undefined;
  }
  return bytes;
}

/** Undefined once the other process has gone. */
function receive(pipe) {
  const head = readExactly(pipe, 4);
  const body = head && readExactly(pipe, head.readUInt32BE());
  return body && deserialize(body);
}

/** Node's own pipes cannot be read synchronously, so these are named ones. */
function openPipe(path) {
  if (spawnSync('/bin/sh', ['-c', 'mkfifo "$0"', path]).status !== 0) throw new Error(`mkfifo ${path} failed`);
  // While both ends are held, opening either does not wait for the other.
  const both = fs.openSync(path, 'r+');
  const ends = { read: fs.openSync(path, 'r'), write: fs.openSync(path, 'w') };
  fs.closeSync(both);
  return ends;
}

/** The relay ends when this process does, since its input then closes. */
function startRelay(folder) {
  const [calls, results] = ['calls', 'results'].map((name) => openPipe(join(folder, name)));
  const stdio = [calls.read, results.write, 'ignore'];
  spawn(process.execPath, ['--max-semi-space-size=1', SELF], { stdio, env: {} }).unref();
  for (const end of [calls.read, results.write]) fs.closeSync(end);
  return (...call) => {
    send(calls.write, call);
    const answer = receive(results.read);
    if (!answer) throw new Error('the relay of spawnSync has died');
    const { result, thrown, fields } = answer;
    if (thrown) throw Object.assign(thrown, fields);
    if (result.error) Object.assign(result.error, fields);
    return result;
  };
}

/** An error loses its `code` and other fields on the way, so they travel beside it. */
function answerTo(call) {
  try {
    const result = spawnSync(...call);
    return { result, fields: { ...result.error } };
  } catch (thrown) {
    return { thrown, fields: { ...thrown } };
  }
}

/** From now on, `spawnSync` goes through the relay, unless the child is to share a file of this process. */
export function relaySpawns(folder) {
  if (process.platform !== 'linux') return;
  const relay = startRelay(folder);
  childProcess.spawnSync = (program, args, options) => {
    const { cwd = process.cwd(), env = process.env, stdio = 'pipe' } = options ?? {};
    const isPlain = Array.isArray(args) && typeof cwd === 'string' && cwd.startsWith('/');
    return isPlain && [stdio].flat().every((kind) => kind === 'pipe' || kind === 'ignore')
      ? relay(program, args, { ...options, cwd, env: { ...env } })
      : spawnSync(program, args, options);
  };
  syncBuiltinESMExports();
}

if (process.argv[1] === SELF) for (let call; (call = receive(0));) send(1, answerTo(call));
