import { sep } from 'node:path';
import { below, realPath } from '../io/files.js';
import { locate } from '../io/git/location.js';
import { isGitName } from '../model/files/paths.js';
import { Refusal } from '../model/problem.js';
import type { Settings } from './settings.js';

/** Guards the path that `--out` names. A repo that is bare, or keeps its data elsewhere, has no `.git` in its path. */
export function requireOutsideGit(path: string, { repoPath, nameOf }: Settings): void {
  const [real, gitFolder] = [realPath(path), repoPath && locate(repoPath)?.commonDir];
  if (real.split(sep).some(isGitName) || (gitFolder && below(realPath(gitFolder), real) !== undefined))
    throw new Refusal("this is inside git's own folder", {
      place: { file: nameOf(path) },
      hint: 'Name another path with --out.',
    });
}
