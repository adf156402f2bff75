// Synchronous questions to a process that stays. Each message is its length, in four bytes, and then its bytes.
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';

export function send(pipe, body) {
  const head = Buffer.alloc(4);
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
export function receive(pipe) {
  const head = readExactly(pipe, 4);
  return head && readExactly(pipe, head.readUInt32BE());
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

/** Gives a function from a question to its answer. The program is to end when its input closes, as this process ends. */
export function startAnswering(folder, program, args, env) {
  const [questions, answers] = ['questions', 'answers'].map((name) => openPipe(join(folder, name)));
  const log = join(folder, 'errors');
  const stdio = [questions.read, answers.write, fs.openSync(log, 'w')];
  spawn(program, args, { stdio, env }).unref();
  for (const end of stdio) fs.closeSync(end);
  return (question) => {
    try {
      send(questions.write, question);
    } catch (error) {
      if (error.code !== 'EPIPE') throw error;
    }
    const answer = receive(answers.read);
    if (!answer) throw new Error(`${program} has ended\n${fs.readFileSync(log)}`);
    return answer;
  };
}
