// Runs a command with a fault at each of its writes and git processes in turn, and holds it to the
// promise: the old state or the new one, and the same command finishes the job.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Problem } from '../../dist/lib/index.js';
import { BIN, copyFolder, Desk, ROOT } from './desk.js';
import { underFault } from './faults.js';
import { wrapGit } from './faulty-git.js';
import { until } from './running.js';

const DRAFT = /\.repo-builder-new|\.journal/;
const GIT_LOCK = /\.git\/(.*\.lock|packed-refs\.new)$/;

/** Gives this test file a temporary folder of its own, so that leftovers can be counted. */
export function ownTemporaryFolder(t) {
  const [desk, before] = [new Desk(t), process.env.TMPDIR];
  process.env.TMPDIR = desk.path('book');
  t.teardown(() => (before === undefined ? delete process.env.TMPDIR : (process.env.TMPDIR = before)));
  return () => fs.readdirSync(desk.path('book')).filter((name) => !name.startsWith('desk-'));
}

/** The mode and content of every file, by path. Of git's own files, only the locks count. */
export function stateOf(folder, prefix = '', state = {}) {
  for (const entry of fs.readdirSync(join(folder, prefix), { withFileTypes: true })) {
    const [name, path] = [prefix + entry.name, join(folder, prefix, entry.name)];
    if (entry.isDirectory()) {
      if (DRAFT.test(name)) state[name] = 'folder';
      stateOf(folder, `${name}/`, state);
    } else if (entry.isSymbolicLink()) state[name] = `-> ${fs.readlinkSync(path)}`;
    else if (!name.includes('.git/') || GIT_LOCK.test(name))
      state[name] = `${fs.statSync(path).mode} ${fs.readFileSync(path, 'latin1')}`;
  }
  return state;
}

function differences(a, b) {
  return Object.keys({ ...a, ...b }).filter((path) => a[path] !== b[path]);
}

/** The files, and the refs, the index and the notes as git reads them. */
function wholeStateOf(desk) {
  const state = stateOf(desk.folder);
  if (!desk.exists('repo/.git')) return { ...state, index: '', notes: '' };
  const [refs, index, notes] = desk
    .bash(`git for-each-ref --format='%(refname) %(objectname)'; echo =; git ls-files -s; echo =; git notes list`)
    .split('=\n');
  for (const [, ref, id] of refs.matchAll(/(.*) (.*)/g)) state[ref] = id;
  // Copying the same notes again adds a commit to their ref.
  delete state['refs/notes/commits'];
  return { ...state, index, notes };
}

const gitLocksIn = (desk) =>
  (desk.exists('repo/.git') ? fs.readdirSync(desk.path('repo/.git'), { recursive: true }) : [])
    .map((name) => `repo/.git/${name}`)
    .filter((path) => GIT_LOCK.test(path));

/** Runs the command line in a process group of its own, and gives the signal that ended it. */
async function signalOf(desk, args, { fault, at, blocks }) {
  const preload = pathToFileURL(join(ROOT, 'test/support/faults.js')).href;
  const git = fault === 'kill' ? undefined : wrapGit({ fault, at, blocks });
  const child = spawn(process.execPath, [...(git ? [] : ['--import', preload]), BIN, ...args], {
    cwd: desk.path('book'),
    env: { ...process.env, ...(!git && { FAULT: `kill:${at}`, FAULT_FOLDER: desk.folder }) },
    stdio: 'ignore',
    detached: true,
  });
  const [, signal] = await once(child, 'exit');
  git?.restore();
  // A git that outlives the command lets its locks go.
  if (!git) await until(() => gitLocksIn(desk).length === 0);
  return signal;
}

/** Git writes a working tree in place, so a file that it was replacing may be missing or cut off. */
function isHalfWritten(path, state, old, done) {
  const content = (file) => file?.slice(file.indexOf(' ') + 1);
  if (!path.startsWith('repo/') || old[path] === done[path]) return false;
  return !state[path] || [old, done].some((whole) => content(whole[path])?.startsWith(content(state[path])));
}

/** Runs the command again, and deletes the lock files of git that it names, as its hint says. */
async function finish(t, desk, run, label) {
  for (let refusals = 0; ; refusals++) {
    const outcome = await run().catch((error) => error);
    const said = outcome instanceof Error ? [outcome] : (outcome?.warnings ?? []);
    const text = said.map(({ message, detail }) => `${message} ${detail}`).join();
    const named = gitLocksIn(desk).filter((path) => text.includes(desk.path(path)));
    if (named.length === 0)
      return t.false(outcome instanceof Error, `${label}: the next run failed: ${outcome?.stack}`);
    t.is(refusals, 0, `${label}: the locks are not named all at once`);
    for (const path of named) fs.rmSync(desk.path(path));
  }
}

function casesFor({ writes, runs }, stride, hasHiccups) {
  const sampled = (cases) => cases.filter((_, i) => process.env.RUNS || (i + 1) % stride === 0);
  const each = (faults, points) => faults.flatMap((fault) => points.map((at) => ({ ...fault, at })));
  const kinds = (...faults) => faults.map((fault) => ({ fault }));
  const points = Array.from({ length: writes }, (_, i) => i + 1);
  const inLaterWrite = ['killInside', 'full'].map((fault) => ({ fault, blocks: 1 }));
  return [
    ...each(kinds('death', 'full', ...(process.env.RUNS || hasHiccups ? ['hiccup'] : [])), sampled(points)),
    ...each(kinds('kill'), process.env.RUNS ? points : [writes - 1]),
    ...sampled(each(kinds('killBefore', 'killInside', 'killAfter', 'full'), runs)),
    ...each(
      inLaterWrite,
      runs.filter((run) => process.env.RUNS || run.startsWith('read-tree')),
    ),
    { fault: 'readOnly', at: 'start' },
  ];
}

/**
 * `run` is the command through the library, and `args` the same for a process that is really killed.
 * `judge` looks at the finished job, and `meanwhile` at the state after each fault.
 * With RUNS set, every kind of fault strikes at every write, whatever the `stride`.
 */
export async function atEveryWrite(t, desk, { run, args, judge, meanwhile, unjudged, stride = 1 }) {
  const leftovers = ownTemporaryFolder(t);
  const saved = new Desk(t);
  copyFolder(desk.folder, saved.folder);
  const old = wholeStateOf(desk);
  const plain = await underFault({ folder: desk.folder }, run);
  if (plain.error) throw plain.error;
  const done = wholeStateOf(desk);
  t.true(plain.writes > 1 && plain.runs.length > 1, `only ${plain.writes} writes and ${plain.runs} were seen`);
  await judge();

  const cases = casesFor(plain, stride, meanwhile !== undefined);
  for (const how of cases) {
    const { fault } = how;
    const label = JSON.stringify(how);
    desk.remove();
    copyFolder(saved.folder, desk.folder);
    if (fault.startsWith('kill')) t.is(await signalOf(desk, args, how), 'SIGKILL', label);
    else {
      const { struck, error } = await underFault({ folder: desk.folder, ...how }, run);
      t.true(struck, label);
      const isExplained = error instanceof Problem && error.exitCode === 2 && /same command again/.test(error.hint);
      t.true(!error || isExplained, `${label}: ${error?.stack} ${error?.hint}`);
      t.deepEqual([...leftovers(), ...gitLocksIn(desk)], [], label);
    }
    const state = wholeStateOf(desk);
    if (fault === 'readOnly') t.deepEqual(differences(state, old), [], label);
    if (fault === 'full')
      t.deepEqual(
        Object.keys(state).filter((path) => DRAFT.test(path)),
        [],
        label,
      );
    const isCheckingOut = state['refs/heads/main'] === old['refs/heads/main'];
    const isSound = (path) =>
      [old[path], done[path]].includes(state[path]) ||
      (isCheckingOut && (path === 'index' || isHalfWritten(path, state, old, done)));
    t.deepEqual(
      Object.keys({ ...old, ...done }).filter((path) => !isSound(path)),
      [],
      `${label}: neither old nor new`,
    );
    await meanwhile?.({ label, fault, state, old, done });

    await finish(t, desk, run, label);
    t.deepEqual(
      differences(wholeStateOf(desk), done).filter((path) => !unjudged?.test(path)),
      [],
      label,
    );
    t.deepEqual(leftovers(), [], label);
  }
  t.log(`${cases.length} faults, in ${plain.writes} writes and ${plain.runs.join(' ')}`);
}
