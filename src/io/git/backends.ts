import { Problem } from '../../model/problem.js';
import { cannotBeNoted } from '../inputs.js';
import type { BackendKind } from './backend.js';
import { askGit } from './command.js';
import { ISOMORPHIC_GIT } from './isomorphic/index.js';
import { GIT_PROGRAM } from './program/index.js';

let known: { path?: string; isUsable: boolean } | undefined;

/** Before 2.34, git does not say that it holds a ref's lock until it has let it go. */
function hasUsableGit(): boolean {
  const path = process.env.PATH;
  if (!known || known.path !== path) {
    const [major, minor] = (askGit(['--version'], '/')?.toString().match(/\d+/g) ?? []).map(Number);
    known = { path, isUsable: major > 2 || (major === 2 && minor >= 34) };
  }
  return known.isUsable;
}

/** `REPO_BUILDER_GIT=isomorphic` chooses the library even where git is installed. */
export function backendKind(): BackendKind {
  const wanted = process.env.REPO_BUILDER_GIT || (hasUsableGit() ? 'program' : 'isomorphic');
  if (wanted === 'program') return GIT_PROGRAM;
  // The library reads the repo's files by itself.
  cannotBeNoted();
  if (wanted === 'isomorphic') return ISOMORPHIC_GIT;
  throw new Problem(`REPO_BUILDER_GIT cannot be "${wanted}"`, {
    hint: 'Set it to "program" or "isomorphic", or leave it unset.',
  });
}
