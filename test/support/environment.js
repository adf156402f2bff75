// The environment that the library and its children share in a test: nothing of the user's, and nothing that is slow.
import fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { relaySpawns } from './spawn-relay.js';

const MEMORY = '/dev/shm';
const ROOM_BYTES = 2 * 1024 ** 3;

/** A container's /dev/shm is often tiny, and may not let programs run. */
function isUsable(parent) {
  let folder;
  try {
    const { bavail, bsize } = fs.statfsSync(parent);
    folder = fs.mkdtempSync(join(parent, 'desks-'));
    fs.writeFileSync(join(folder, 'program'), '', { mode: 0o755 });
    fs.accessSync(join(folder, 'program'), fs.constants.X_OK);
    return bavail * bsize >= ROOM_BYTES;
  } catch {
    return false;
  } finally {
    if (folder) fs.rmSync(folder, { recursive: true });
  }
}

const SCRATCH = fs.mkdtempSync(join(!process.env.TMPDIR && isUsable(MEMORY) ? MEMORY : tmpdir(), 'desks-'));
process.on('exit', () => fs.rmSync(SCRATCH, { recursive: true, force: true }));

/** A new folder that lasts as long as this process. */
export function lastingFolder(name) {
  return fs.mkdtempSync(join(SCRATCH, `${name}-`));
}

/** Git's own template, without the sample hooks that are most of a small repo's files. */
function gitTemplate() {
  const folder = lastingFolder('template');
  for (const name of ['hooks', 'info']) fs.mkdirSync(join(folder, name));
  fs.writeFileSync(join(folder, 'info/exclude'), '');
  return folder;
}

/** For the one child that reaches a registry. Reading certificates doubles the time that Node takes to start. */
export const NETWORK = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };

// Playwright keeps its browsers in the user's cache, which is replaced below.
if (process.platform === 'linux')
  process.env.PLAYWRIGHT_BROWSERS_PATH ??= join(
    process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
    'ms-playwright',
  );

for (const name of Object.keys(process.env))
  if (/^(GIT_|XDG_|FORCE_COLOR|SOURCE_DATE_EPOCH|NODE_EXTRA_CA_CERTS)/.test(name)) delete process.env[name];
Object.assign(process.env, {
  TMPDIR: SCRATCH,
  XDG_CACHE_HOME: lastingFolder('cache'),
  GIT_CONFIG_GLOBAL: fileURLToPath(new URL('gitconfig', import.meta.url)),
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_TEMPLATE_DIR: gitTemplate(),
  GIT_EDITOR: 'true',
  NO_COLOR: '1',
  // A bash that is not inside another takes Node's pipes for a remote login, and reads the user's .bashrc.
  SHLVL: '1',
});

relaySpawns(SCRATCH);
