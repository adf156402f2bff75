import fs from 'node:fs';
import { join } from 'node:path';
import type { Blob } from '../../../model/blob.js';
import type { Tree } from '../../../model/tree.js';
import { exists } from '../../files.js';
import type {
  BackendKind,
  CheckoutPlan,
  GitBackend,
  GitObject,
  Identities,
  IndexEntry,
  NewCommit,
  Ref,
  RefUpdate,
} from '../backend.js';
import type { Location } from '../location.js';
import { checkOut } from './check-out.js';
import { GitConfig } from './config.js';
import { needsGit } from './needs-git.js';
import { readObject, writeCommits } from './objects.js';
import { readIndex } from './read-index.js';
import { parentsOf, resolveRevision } from './revisions.js';
import { requirePlainCheckout, requireReadable, requireWritable } from './supported.js';
import { ask } from './thread.js';
import { updateRefs } from './update-refs.js';

/** A repo, through isomorphic-git. */
class IsomorphicGit implements GitBackend {
  private readonly config: GitConfig;
  private readonly commonDir: string;

  constructor(private readonly location: Location) {
    this.commonDir = location.commonDir;
    this.config = new GitConfig(this.commonDir);
    requireReadable(location, this.config);
    ask('forgetPacks');
  }

  refs(): Map<string, Ref> {
    const refs = ask('refs', this.commonDir);
    if ([...refs.keys()].some((ref) => ref.startsWith('refs/replace/'))) throw needsGit('a repo with replace refs');
    return refs;
  }

  resolve(revision: string): string | undefined {
    return resolveRevision(this.location, revision);
  }

  firstParents(tip: string, most: number): string[] {
    const ids: string[] = [];
    for (let id = tip; id && ids.length < most; id = parentsOf(this.commonDir, id)[0]) ids.push(id);
    return ids;
  }

  /** The library reads a batch no faster than single objects, so all are left out. */
  objectsBelow(): string[] {
    return [];
  }

  read(ids: readonly string[]): Map<string, GitObject> {
    const objects = new Map<string, GitObject>();
    for (const id of ids) {
      const object = readObject(this.commonDir, id);
      if (object) objects.set(id, object);
    }
    return objects;
  }

  identities(): Identities {
    return this.config.identities();
  }

  writeCommits(commits: readonly NewCommit[], storedId: (blob: Blob) => string | undefined, signs: boolean): string[] {
    requireWritable(this.config);
    if (signs) throw needsGit('signing commits, as commit.gpgSign asks,');
    if (this.config.get('notes.rewriteref') && [...this.refs().keys()].some((ref) => ref.startsWith('refs/notes/')))
      throw needsGit('carrying notes over, as notes.rewriteRef asks,');
    return writeCommits(this.commonDir, commits, storedId);
  }

  writeTag(bytes: Buffer): string {
    requireWritable(this.config);
    return ask('write', this.commonDir, [{ type: 'tag', bytes }])[0];
  }

  readIndex(worktree: Required<Location>): Map<string, IndexEntry> {
    return readIndex(worktree, this.config);
  }

  requireCheckout(tree: Tree, paths: readonly string[]): void {
    requirePlainCheckout(this.location, this.config, tree, paths);
  }

  checkOut(plan: CheckoutPlan): void {
    checkOut(plan, this.config);
  }

  async updateRefs(updates: readonly RefUpdate[], reason: string, work?: () => void): Promise<void> {
    requireWritable(this.config);
    updateRefs(this.location, this.config, updates, reason, work);
  }

  /** A repo whose notes should follow was refused. */
  copyNotes(): void {}

  /** No packs were added. */
  tidyUp(): void {}
}

function init(folder: string, branch: string): void {
  const gitDir = join(folder, '.git');
  ask('init', folder, branch);
  // The library's settings are for a browser. These are what git finds out about the file system.
  const isWindows = process.platform === 'win32';
  ask('setConfig', gitDir, 'core.filemode', !isWindows && !(fs.statSync(join(gitDir, 'config')).mode & 0o100));
  ask('setConfig', gitDir, 'core.symlinks', isWindows ? false : undefined);
  ask('setConfig', gitDir, 'core.ignorecase', exists(join(gitDir, 'CoNfIg')) || undefined);
}

export const ISOMORPHIC_GIT: BackendKind = {
  open: (location) => new IsomorphicGit(location),
  init,
  identities: () => new GitConfig().identities(),
};
