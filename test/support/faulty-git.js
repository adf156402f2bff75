// Makes one of the git processes that write go wrong, by a wrapper on PATH.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const WRAPPER = fileURLToPath(new URL('faulty-git.sh', import.meta.url));

/**
 * Wraps git, for this process and its children, until `restore` is called. `at` names a run, as `runs` lists them.
 * Git is cut off when a file outgrows `blocks` of 512 bytes. A kill takes the whole process group.
 */
export function wrapGit({ fault, at = '', blocks = 0 }) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'desk-git-'));
  const [runs, struck] = [join(folder, 'runs'), join(folder, 'runs/struck')];
  fs.mkdirSync(runs);
  fs.symlinkSync(WRAPPER, join(folder, 'git'));
  const { PATH } = process.env;
  const variables = { FAULT_RUNS: runs, FAULT_KIND: fault, FAULT_AT: at, FAULT_BLOCKS: blocks };
  Object.assign(process.env, variables, { PATH: folder + delimiter + PATH });
  return {
    runs: () => fs.readdirSync(runs).filter((name) => name !== 'struck'),
    hasStruck: () => fs.existsSync(struck),
    /** From now on, a fault that lasts holds for git too. */
    strike: () => fs.closeSync(fs.openSync(struck, 'w')),
    restore() {
      for (const name of Object.keys(variables)) delete process.env[name];
      process.env.PATH = PATH;
      fs.rmSync(folder, { recursive: true });
    },
  };
}
