// Ava starts a process for each file, which then loads the library and compiles it: more work than most files' tests.
// So `npm test` deals the files out to a few shares. Each is one process, and runs its tests one after another.
import fs from 'node:fs';
import { register } from 'node:module';
import { basename } from 'node:path';
import test from 'ava';
import picomatch from 'picomatch';
import '../support/environment.js';
import { declared } from './declared.js';

const TESTS = new URL('..', import.meta.url);
const SHARES = fs.readdirSync(new URL('.', import.meta.url)).filter((name) => /^\d+\.js$/.test(name));

/** TEST_FILES narrows the run to some globs, such as `cli/* sync/undo`. */
function filesOf(share) {
  const all = fs
    .readdirSync(TESTS, { recursive: true })
    .flatMap((path) => /^(.*)\.test\.js$/.exec(path.replaceAll('\\', '/'))?.[1] ?? []);
  const wanted = (process.env.TEST_FILES?.match(/\S+/g) ?? ['**']).flatMap((glob) => {
    const isMatch = picomatch(glob);
    const found = all.filter((name) => isMatch(name));
    if (found.length === 0) throw new Error(`no test file matches ${glob}`);
    return found;
  });
  return [...new Set(wanted)].sort().filter((_, at) => SHARES[at % SHARES.length] === share);
}

function setEnvironment(wanted) {
  for (const name of Object.keys(process.env)) if (!(name in wanted)) delete process.env[name];
  Object.assign(process.env, wanted);
}

/** A file's declarations, and the environment as the file left it. */
async function load(path) {
  const before = { ...process.env };
  await import(new URL(`${path}.test.js`, TESTS));
  const file = { path, calls: declared.splice(0), environment: { ...process.env } };
  setEnvironment(before);
  if (file.calls.length === 0) throw new Error(`${path} declares no tests`);
  return file;
}

let running;

function declare(file, { words, args }) {
  const kind = words.filter((word) => word !== 'serial').join('.');
  if (kind === 'after.always') return test.after.always(...args);
  const [given, macro, ...values] = typeof args[0] === 'string' ? args : [undefined, ...args];
  const title = `${file.path} › ${macro?.title?.(given, ...values) ?? given}`;
  if (kind === 'todo') return test.todo(title);
  if (!['', 'skip', 'failing'].includes(kind))
    throw new Error(`${file.path}: test.${kind} would also act on the other files of its share`);
  (kind ? test.serial[kind] : test.serial)(title, (t) => {
    if (running !== file) setEnvironment((running = file).environment);
    return (macro.exec ?? macro)(t, ...values);
  });
}

export async function declareShare(url) {
  register('./hooks.js', import.meta.url);
  const files = [];
  for (const path of filesOf(basename(url))) files.push(await load(path));
  if (files.length === 0) test.skip('no file fell to this share', () => undefined);
  const isSerial = ({ words }) => Number(words.includes('serial'));
  // As in a file that runs alone, the serial tests come first.
  for (const file of files)
    for (const call of file.calls.sort((a, b) => isSerial(b) - isSerial(a))) declare(file, call);
}
