// Runs a command with a fault at each of its writes in turn, and holds it to the promise: the old
// state or the new one, or the same command finishes the job.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Problem } from '../../dist/lib/index.js';
import { leafOf, readIndex } from '../../dist/lib/io/git/index-file.js';
import { BIN, Desk, ROOT } from './desk.js';
import { underFault } from './faults.js';

const DRAFT = /\.repo-builder-new|\.journal/;

/** Gives this test file a temporary folder of its own, so that leftovers can be counted. */
export function ownTemporaryFolder(t) {
  const [desk, before] = [new Desk(t), process.env.TMPDIR];
  process.env.TMPDIR = desk.path('book');
  t.teardown(() => (before === undefined ? delete process.env.TMPDIR : (process.env.TMPDIR = before)));
  return () => fs.readdirSync(desk.path('book')).filter((name) => !name.startsWith('desk-'));
}

/** The mode and content of every file, by path. The index is judged by git, since it holds times. */
export function stateOf(folder, prefix = '', state = {}) {
  for (const entry of fs.readdirSync(join(folder, prefix), { withFileTypes: true })) {
    const [name, path] = [prefix + entry.name, join(folder, prefix, entry.name)];
    if (entry.isDirectory()) {
      if (DRAFT.test(name)) state[name] = 'folder';
      stateOf(folder, `${name}/`, state);
    } else if (entry.isSymbolicLink()) state[name] = `-> ${fs.readlinkSync(path)}`;
    else if (!name.endsWith('.git/index')) state[name] = `${fs.statSync(path).mode} ${fs.readFileSync(path, 'latin1')}`;
  }
  return state;
}

function differences(a, b) {
  return Object.keys({ ...a, ...b }).filter((path) => a[path] !== b[path]);
}

function copy(from, to) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copy(source, target);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else fs.copyFileSync(source, target);
  }
}

/** The index without its times, devices and checksum. */
function stagedIn(desk) {
  return [...readIndex(desk.path('repo/.git'))].map(([path, entry]) => [path, leafOf(entry).blob.id]);
}

function killed(desk, args, at) {
  const preload = pathToFileURL(join(ROOT, 'test/support/faults.js')).href;
  return spawnSync(process.execPath, ['--import', preload, BIN, ...args], {
    cwd: desk.path('book'),
    env: { ...process.env, FAULT: `kill:${at}`, FAULT_FOLDER: desk.folder },
    encoding: 'utf8',
  });
}

/**
 * `run` is the command through the library, and `args` the same for a process that is really killed.
 * `judge` looks at the finished job, and `meanwhile` at the state after each fault.
 * With RUNS set, every kind of fault strikes at every write, whatever the `stride`.
 */
export async function atEveryWrite(t, desk, { run, args, judge, meanwhile, unjudged, stride = 1 }) {
  const leftovers = ownTemporaryFolder(t);
  const saved = new Desk(t);
  copy(desk.folder, saved.folder);
  const old = stateOf(desk.folder);
  const { writes, error } = await underFault({ folder: desk.folder }, run);
  if (error) throw error;
  const [done, staged] = [stateOf(desk.folder), stagedIn(desk)];
  t.true(writes > 10, `only ${writes} writes were seen`);
  await judge();

  const points = Array.from({ length: writes }, (_, i) => i + 1).filter((at) => process.env.RUNS || at % stride === 0);
  const realKills = process.env.RUNS ? points : [writes - 4];
  const cases = [
    ...['death', 'full', ...(process.env.RUNS || meanwhile ? ['hiccup'] : [])].flatMap((fault) =>
      points.map((at) => [fault, at]),
    ),
    ...realKills.map((at) => ['kill', at]),
    ['readOnly', 1],
  ];
  for (const [fault, at] of cases) {
    const label = `${fault} at write ${at} of ${writes}`;
    desk.remove();
    copy(saved.folder, desk.folder);
    if (fault === 'kill') t.is(killed(desk, args, at).signal, 'SIGKILL', label);
    else {
      const { struck, error } = await underFault({ folder: desk.folder, fault, at }, run);
      t.true(struck, label);
      if (error && !(error instanceof Problem && error.exitCode === 2 && /again/.test(error.hint))) throw error;
      t.deepEqual(leftovers(), [], label);
    }
    const state = stateOf(desk.folder);
    if (fault === 'readOnly') t.deepEqual(differences(state, old), [], label);
    if (fault === 'full')
      t.deepEqual(
        Object.keys(state).filter((path) => DRAFT.test(path)),
        [],
        label,
      );
    for (const path of Object.keys({ ...old, ...done }).filter((path) => !path.includes('.git/')))
      t.true(state[path] === old[path] || state[path] === done[path], `${label}: ${path} is neither old nor new`);
    await meanwhile?.({ label, fault, state, old, done });

    await run().catch((failure) => t.fail(`${label}: the second run failed: ${failure.stack}`));
    t.deepEqual(
      differences(stateOf(desk.folder), done).filter((path) => !unjudged?.test(path)),
      [],
      label,
    );
    t.deepEqual(stagedIn(desk), staged, label);
    t.deepEqual(leftovers(), [], label);
  }
  t.log(`${writes} writes`);
}
