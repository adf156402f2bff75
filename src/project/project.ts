import { join } from 'node:path';
import picomatch from 'picomatch';
import { openGuideFile } from '../guide/guide-file.js';
import { below, realPath, statOf } from '../io/files.js';
import { type Commit, Repository } from '../io/git/repository.js';
import { LockConflict, openLock, parseLock, type StoredLock } from '../io/lock/lock-format.js';
import { sidesOfConflict, withKnowledgeOf } from '../io/lock/lock-merge.js';
import { hasUnfinishedWrites } from '../io/transaction.js';
import { isLfsPointer } from '../model/attributes/conversion.js';
import { Blob } from '../model/blob.js';
import { type TreeFilter, treeFilter } from '../model/files/exclusion.js';
import { isSafePath } from '../model/files/paths.js';
import type { GuideFile } from '../model/format.js';
import { type FileBlock, placeIn } from '../model/guide.js';
import type { LinkLock } from '../model/link.js';
import type { Lock } from '../model/lock.js';
import { attempt, MissingObject, Problem, Refusal } from '../model/problem.js';
import { Tree } from '../model/tree.js';
import { findConflict } from '../text/conflict-markers.js';
import { quoteWord } from '../text/shell/quote.js';
import type { Settings } from './settings.js';

/** The same object for as long as the bytes stay, so that all that was read from it still serves. */
export function openPage({ cache, nameOf }: Settings, path: string, bytes: Buffer): GuideFile {
  return cache.get(`file ${path}`, [bytes], () => openGuideFile(path, nameOf(path), bytes));
}

/** The guide's files, its lock and its repo, as they stood when they were read. */
export class Project {
  /** Without those that do not exist yet. */
  readonly files: readonly GuideFile[];
  /** Also the assets, as they are read. */
  readonly seen: Map<string, Buffer | undefined>;
  readonly lockText?: string;
  readonly storedLock?: StoredLock;
  /** As the file has it. */
  readonly writtenLock?: Lock;
  /** With the steps that the branch comes from, once that has been read. */
  lock?: Lock;
  /** In place of `lock`, for a linked guide. */
  linkLock?: LinkLock;
  /** Where git has left a conflict in the lock: its sides. */
  readonly lockSides: readonly (StoredLock | LinkLock)[] = [];
  readonly repository?: Repository;
  readonly withoutExcluded: TreeFilter;
  /** The guide's own files, where they lie inside the repo. */
  readonly ownPaths: readonly string[];
  /** More places to look for a base text that the repo no longer has. */
  readonly baseSources: ((id: string) => Buffer | undefined)[] = [];
  private knownFrom?: Commit;

  constructor(
    readonly settings: Settings,
    { mayBeNew = false, ignoresRepo = false, mayBeDamaged = false, mergesLock = false } = {},
  ) {
    const { source, guidePaths, lockPath, repoPath, nameOf, cache } = settings;
    if (hasUnfinishedWrites(lockPath))
      throw new Problem('an interrupted sync has not finished writing the guide', {
        hint: `Run ${settings.commandLine('sync')}`,
      });
    this.seen = new Map([...guidePaths, lockPath].map((path) => [path, source.read(path)]));
    this.files = guidePaths.flatMap((path) => {
      const bytes = this.seen.get(path);
      if (bytes) return [openPage(settings, path, bytes)];
      if (mayBeNew && guidePaths.length === 1) return [];
      throw new Problem('there is no such guide', {
        place: { file: nameOf(path) },
        hint: statOf(path)?.isFile()
          ? `It is on disk, but not staged. Run git add ${quoteWord(nameOf(path))}`
          : 'Check the path. repo-builder sync writes a guide from a repo, and repo-builder init a starter guide.',
      });
    });
    this.repository = repoPath === undefined || ignoresRepo ? undefined : Repository.open(repoPath, cache);
    this.ownPaths = this.findOwnPaths();
    this.withoutExcluded = cache.get('filter', [JSON.stringify([settings.exclude, this.ownPaths])], () =>
      treeFilter(this.exclusionTest()),
    );
    const lockText = this.seen
      .get(lockPath)
      ?.toString()
      .replace(/^\uFEFF/, '');
    // The lock of a guide that is gone says nothing about a new one, and is overwritten: so it must be a lock.
    if (this.files.length === 0 && lockText && statOf(lockPath)?.isSymbolicLink())
      parseLock(lockText, nameOf(lockPath));
    this.lockText = this.files.length > 0 ? lockText : undefined;
    let parsed =
      lockText === undefined || this.files.length === 0
        ? undefined
        : attempt(() => cache.get('lock', [lockText], () => parseLock(lockText, nameOf(lockPath))));
    if (parsed instanceof LockConflict && !mayBeDamaged) {
      this.lockSides = sidesOfConflict(lockPath);
      const [ours] = this.lockSides;
      if (ours) parsed.hint = `Run ${settings.commandLine('sync')}, which merges the two sides.`;
      const complete = this.lockSides.filter((side): side is StoredLock => !('layout' in side));
      if (ours && mergesLock) parsed = 'layout' in ours ? ours : withKnowledgeOf(ours, complete);
    }
    if (parsed instanceof Problem) {
      if (!mayBeDamaged) throw parsed;
    } else if (parsed && 'layout' in parsed) this.linkLock = parsed;
    else this.storedLock = parsed;
    const inputs = [this.storedLock, this.repository, this.withoutExcluded, settings.from];
    this.lock = this.writtenLock = cache.get('base', inputs, () => this.storedLock && this.open(this.storedLock));
  }

  open(stored: StoredLock): Lock {
    return openLock(
      stored,
      () => this.withoutExcluded(this.lockStart()),
      (id) => this.findBlob(id),
    );
  }

  /** Makes other steps than the lock's the base. `stored` is the lock that they are from, if any. */
  takeBase(steps: Lock['steps'], stored?: StoredLock): void {
    this.lock = { ...(stored ? this.open(withKnowledgeOf(this.storedLock!, [stored])) : this.writtenLock!), steps };
  }

  get fromRevision(): string | undefined {
    return this.settings.from ?? (this.lock ?? this.linkLock)?.from;
  }

  get root(): string | undefined {
    return this.settings.root ?? this.lock?.root;
  }

  get from(): Commit | undefined {
    const revision = this.fromRevision;
    if (revision === undefined || this.knownFrom) return this.knownFrom;
    const id = this.repository?.resolve(revision);
    if (id === undefined)
      throw new Problem(`the guide starts from ${revision}, which is no commit in the repo`, {
        hint: 'Check "from" and "repo". Clone or fetch the repo that has that commit.',
      });
    return (this.knownFrom = this.repository!.commit(id));
  }

  /** The tree before the first step. */
  get start(): Tree {
    return this.withoutExcluded(this.from?.tree ?? Tree.EMPTY);
  }

  /** Git may have checked the lock out with CRLF. */
  hasLock(text: string): boolean {
    return text === this.lockText?.replaceAll('\r\n', '\n');
  }

  readAsset({ place }: FileBlock, name: string): Blob {
    const path = join(this.settings.assetsFolder, name);
    const staysInside = isSafePath(name) && below(realPath(this.settings.assetsFolder), realPath(path)) !== undefined;
    const bytes = staysInside ? this.settings.source.read(path) : undefined;
    if (bytes && !this.seen.has(path)) this.seen.set(path, bytes);
    const blob = bytes && Blob.of(bytes);
    if (blob && isLfsPointer(blob) && !name.startsWith(blob.id.slice(0, 8)))
      throw new Problem(`the asset ${this.settings.nameOf(path)} is only a Git LFS pointer`, {
        place,
        hint: "Run git lfs pull in the guide's repository.",
      });
    if (blob) return blob;
    const message = staysInside
      ? `the asset ${this.settings.nameOf(path)} is missing`
      : `the asset ${name} is outside the assets folder`;
    throw new Problem(message, { place, hint: 'Restore it from git, or copy the file there from the repo.' });
  }

  /** Conflicts that sync wrote stop every command until they are resolved. */
  requireResolved(): void {
    for (const file of this.files) {
      const mayHaveOne = file.encoding !== 'utf-8' || this.seen.get(file.path)!.includes('>>>>>>> repo');
      const line = mayHaveOne ? findConflict(file.lines, true) : -1;
      if (line < 0) continue;
      throw new Refusal('the guide has a conflict that is not resolved', {
        place: placeIn(file, line),
        hint: `Keep the right lines and delete the three marker lines, then run ${this.settings.commandLine('sync')}. Or add --prefer guide or --prefer repo.`,
      });
    }
  }

  private lockStart(): Tree {
    const from = this.storedLock?.from;
    if (from === undefined) return Tree.EMPTY;
    return (this.repository?.objects.has(from) ? this.repository.commit(from) : this.from)?.tree ?? Tree.EMPTY;
  }

  private findBlob(id: string): Buffer {
    const bytes = this.baseSources.reduce((found, source) => found ?? source(id), this.repository?.findBlob(id));
    if (!bytes) throw new MissingObject(id);
    return bytes;
  }

  private findOwnPaths(): string[] {
    const { repoPath, guidePaths, lockPath, acceptedPath, assetsFolder, configPath } = this.settings;
    const own = [...guidePaths, lockPath, acceptedPath, assetsFolder];
    if (configPath !== undefined && !configPath.endsWith('package.json')) own.push(configPath);
    return repoPath === undefined ? [] : own.flatMap((path) => below(realPath(repoPath), realPath(path)) ?? []);
  }

  /** A glob without a slash matches at any depth, as in a .gitignore. */
  private exclusionTest(): ((path: string) => boolean) | undefined {
    const globs = [this.settings.exclude ?? []]
      .flat()
      .map((glob) => glob.replace(/\/$/, ''))
      .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`));
    if (globs.length + this.ownPaths.length === 0) return undefined;
    const [own, matches] = [new Set(this.ownPaths), picomatch(globs, { dot: true, nonegate: true })];
    return (path) => own.has(path) || matches(path);
  }
}
