import fs from 'node:fs';
import { join } from 'node:path';
import { tidy } from '../cleanup.js';
import { exists, failureAt, namesIn, removeFile, removeFolder } from '../files.js';

// Every draft for a repo is made in one folder inside it, so that one removal clears up after a kill.

const PACKS = join('objects', 'pack');

function draftsIn(commonDir: string): string {
  return join(commonDir, '.repo-builder-new');
}

export function clearDrafts(commonDir: string): void {
  const drafts = draftsIn(commonDir);
  if (!exists(drafts)) return;
  // A pack whose index never followed it is of no use to git.
  for (const name of namesIn(join(drafts, PACKS)))
    if (name.endsWith('.idx') && !exists(join(commonDir, PACKS, name)))
      removeFile(join(commonDir, PACKS, name.replace(/idx$/, 'pack')));
  removeFolder(drafts);
}

/** Lends the folder for drafts. The work must not wait for anything, so that no signal is handled within it. */
export function withDrafts(commonDir: string, work: (folder: string) => void): void {
  try {
    fs.mkdirSync(draftsIn(commonDir), { recursive: true });
  } catch (error) {
    throw failureAt(error, commonDir);
  }
  try {
    work(draftsIn(commonDir));
  } catch (error) {
    tidy(() => clearDrafts(commonDir));
    throw error;
  }
  clearDrafts(commonDir);
}

/** Has a pack written as if the folder for drafts were the repo, and moves it in. Git sees it once its index is there. */
export function addPack(commonDir: string, save: (gitDir: string) => void): void {
  withDrafts(commonDir, (drafts) => {
    save(drafts);
    fs.mkdirSync(join(commonDir, PACKS), { recursive: true });
    for (const name of namesIn(join(drafts, PACKS)).sort().reverse())
      fs.renameSync(join(drafts, PACKS, name), join(commonDir, PACKS, name));
  });
}
