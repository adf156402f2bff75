// On Linux, Node starts a program by forking itself, which takes longer the more memory it holds: from a test's
// process, longer than git takes to run. So `spawnSync` hands its arguments to a small process, which makes the same call.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { receive, send, startAnswering } from './pipes.js';

const SELF = fileURLToPath(import.meta.url);
const { spawnSync } = childProcess;

function startRelay(folder) {
  const ask = startAnswering(folder, process.execPath, ['--max-semi-space-size=1', SELF, folder], {});
  return (...call) => {
    const { result, thrown, fields } = deserialize(ask(serialize(call)));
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

/**
 * From now on, `spawnSync` goes through the relay, unless the child is to share a file of this process.
 * The relay keeps its pipes in `folder`, and removes that when this process ends, even by a signal.
 */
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

function serve(folder) {
  // Ctrl-C reaches the whole process group, and the relay has yet to tidy up.
  process.on('SIGINT', () => undefined);
  try {
    for (let call; (call = receive(0));) send(1, serialize(answerTo(deserialize(call))));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === SELF) serve(process.argv[2]);
