import { sep } from 'node:path';
import { below, realPath } from '../io/files.js';
import { locate } from '../io/git/location.js';
import { isGitName } from '../model/files/paths.js';
import { Refusal } from '../model/problem.js';
import type { Settings } from './settings.js';

export function badOutPath(path: string, { nameOf }: Settings, message: string, hint?: string): Refusal {
  return new Refusal(message, { place: { file: nameOf(path) }, hint: hint ?? 'Name another path with --out.' });
}

/** Guards the path that `--out` names. A repo that is bare, or keeps its data elsewhere, has no `.git` in its path. */
export function requireOutsideGit(path: string, settings: Settings): void {
  const [real, gitFolder] = [realPath(path), settings.repoPath && locate(settings.repoPath)?.commonDir];
  if (real.split(sep).some(isGitName) || (gitFolder && below(realPath(gitFolder), real) !== undefined))
    throw badOutPath(path, settings, "this is inside git's own folder");
}
