import { askGit, callGit } from './git/command.js';
import { noting } from './inputs.js';

// What git's index holds. Git is asked with a hook's variables, since `commit -a` uses an index of its own.

/** Blob ids by path, from what `ls-files --stage` or `ls-tree` prints with `-z`. */
export function idsIn(listing: Buffer | undefined): Map<string, string> {
  const rows = (listing?.toString() ?? '').matchAll(/([\da-f]{40,})(?: \d)?\t([^\0]*)\0/g);
  return new Map([...rows].map(([, id, path]) => [path, id]));
}

let known: { top: string; ids: Map<string, string> } | undefined;

function stagedIds(top: string): Map<string, string> {
  if (known?.top !== top) known = { top, ids: idsIn(callGit(['ls-files', '--stage', '-z'], top, true)) };
  return known.ids;
}

// Only these answers are noted, so that staging other files does not count as a change.
export const stagedId = noting('staged id', (top: string, path: string) => stagedIds(top).get(path));
export const stagedPaths = noting('staged paths', (top: string, prefix: string) =>
  [...stagedIds(top).keys()].filter((path) => path.startsWith(prefix)),
);

/** The top of the working tree around a folder. The index is read anew after this. */
export function openIndex(cwd: string): string | undefined {
  known = undefined;
  // With GIT_DIR set, as in a linked worktree's hook, git takes the current folder for the top.
  const question = ['rev-parse', '--show-toplevel'];
  return (askGit(question, cwd) ?? askGit(question, cwd, true))?.toString().trimEnd();
}

/** Whether this is a hook of `git commit PATH`, which takes only the named files, whatever is staged. */
export function isCommitOfPaths(): boolean {
  return /next-index-\d+\.lock$/.test(process.env.GIT_INDEX_FILE ?? '');
}
