import { delimiter, join } from 'node:path';
import { Problem } from '../../model/problem.js';
import { exists } from '../files.js';
import type { BackendKind } from './backend.js';
import { ISOMORPHIC_GIT } from './isomorphic/index.js';
import { GIT_PROGRAM } from './program/index.js';

function isGitInstalled(): boolean {
  const name = process.platform === 'win32' ? 'git.exe' : 'git';
  return (process.env.PATH ?? '').split(delimiter).some((folder) => folder !== '' && exists(join(folder, name)));
}

/** `REPO_BUILDER_GIT=isomorphic` chooses the library even where git is installed. */
export function backendKind(): BackendKind {
  const wanted = process.env.REPO_BUILDER_GIT || (isGitInstalled() ? 'program' : 'isomorphic');
  if (wanted === 'program') return GIT_PROGRAM;
  if (wanted === 'isomorphic') return ISOMORPHIC_GIT;
  throw new Problem(`REPO_BUILDER_GIT cannot be "${wanted}"`, {
    hint: 'Set it to "program" or "isomorphic", or leave it unset.',
  });
}
