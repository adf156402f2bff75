// Makes the nth write of node:fs go wrong. Also a preload: with FAULT=kill:7, `node --import` dies at the seventh.
import fs from 'node:fs';
import { wrapGit } from './faulty-git.js';

const REMOVALS = ['unlink', 'rmdir', 'rm'];
const WRITES = ['writeFile', 'mkdir', 'rename', 'chmod', 'symlink', ...REMOVALS];
const { existsSync, writeFileSync } = fs;

function isThere(path) {
  try {
    return Boolean(fs.lstatSync(path));
  } catch {
    return false;
  }
}

/** For each fault: its error code, and which writes fail after the first has. */
const FAULTS = {
  none: { lasts: () => false },
  hiccup: { code: 'EIO', lasts: () => false },
  full: { code: 'ENOSPC', lasts: (name, [, to]) => !REMOVALS.includes(name) && !(name === 'rename' && existsSync(to)) },
  readOnly: { code: 'EROFS', lasts: () => true },
  // A dead process writes nothing more, and so cannot tidy up.
  death: { code: 'EDEAD', lasts: () => true },
  kill: {},
};

/**
 * Wraps the writes below `folder` until `restore` is called. `before` is called ahead of each, with
 * the name of the operation and the path that it changes. A fault that lasts is shared with `git`, if that is wrapped.
 */
function injectFault({ folder, fault = 'none', at = Infinity, before }, git) {
  const state = { writes: 0, struck: false };
  let isInside = false;
  const intercept = (name, args, original) => {
    const path = String(name === 'symlink' || name === 'rename' ? args[1] : args[0]);
    const changesNothing = name === 'mkdir' ? existsSync(path) : REMOVALS.includes(name) && !isThere(path);
    return isInside || !path.startsWith(folder) || changesNothing ? original() : write(name, path, args, original);
  };
  const write = (name, path, args, original) => {
    isInside = true;
    try {
      before?.(name, path);
      const isFirst = ++state.writes === at;
      if (!isFirst && !((state.struck || git?.hasStruck()) && FAULTS[fault].lasts(name, args))) return original();
      state.struck = true;
      git?.strike();
      // A write that is cut short leaves part of the file.
      if (isFirst && name === 'writeFile' && fault !== 'readOnly')
        writeFileSync(path, args[1].slice(0, args[1].length >> 1));
      if (fault === 'kill') process.kill(process.pid, 'SIGKILL');
      const { code } = FAULTS[fault];
      throw Object.assign(new Error(`${code}: injected, ${name} '${path}'`), { code, syscall: name, path });
    } finally {
      isInside = false;
    }
  };
  const [plain, promised] = [{ ...fs }, { ...fs.promises }];
  for (const name of WRITES) {
    fs[`${name}Sync`] = (...args) => intercept(name, args, () => plain[`${name}Sync`](...args));
    fs.promises[name] = async (...args) => intercept(name, args, () => promised[name](...args));
  }
  state.restore = () => {
    for (const name of WRITES) [fs[`${name}Sync`], fs.promises[name]] = [plain[`${name}Sync`], promised[name]];
  };
  return state;
}

/** Does the work under a fault, and tells how it went. `at` is the number of a write, a run of git, or 'start'. */
export async function underFault(how, work) {
  const git = wrapGit(how.sparesGit ? { fault: 'none' } : how);
  const state = injectFault(how, git);
  if (how.at === 'start') git.strike();
  const error = await work().then(
    () => undefined,
    (failure) => failure,
  );
  const outcome = { writes: state.writes, runs: git.runs(), struck: git.hasStruck(), error };
  state.restore();
  git.restore();
  return outcome;
}

if (process.env.FAULT) {
  const [fault, at] = process.env.FAULT.split(':');
  injectFault({ folder: process.env.FAULT_FOLDER, fault, at: Number(at) });
}
