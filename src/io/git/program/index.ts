import { hash } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import type { Blob, ObjectType } from '../../../model/blob.js';
import { decodeBytes, encodeText } from '../../../model/files/raw-bytes.js';
import { LIMITS } from '../../../model/limits.js';
import type { Mode } from '../../../model/tree.js';
import { exists, statOf } from '../../files.js';
import { native, removeLeaf } from '../../folder.js';
import {
  type BackendKind,
  type CheckoutPlan,
  type GitBackend,
  type GitObject,
  hasUnmergedFiles,
  type Identities,
  type IndexEntry,
  type NewCommit,
  type Ref,
  type RefUpdate,
  tooLarge,
} from '../backend.js';
import type { Location } from '../location.js';
import { identityVariables, importStream, signCommits } from './fast-import.js';
import { failureOfGit, gitLines, runGit, startGit } from './run.js';

/** Larger blobs are read one at a time, when something asks for them. */
const SMALL_BLOB = '128k';

/** Without this, glibc shrinks and grows the heap for each object, which takes most of fast-import's time. */
const ROOMY_HEAP = { MALLOC_TOP_PAD_: String(16 << 20) };

/** A repo, through the git program. Every question is asked in a batch, because each starts a process. */
class GitProgram implements GitBackend {
  private readonly cwd: string;

  constructor({ workDir, gitDir }: Location) {
    this.cwd = workDir ?? gitDir;
  }

  refs(): Map<string, Ref> {
    const rows = gitLines(this.cwd, ['for-each-ref', '--format=%(refname) %(objectname) %(symref)']);
    return new Map(
      rows.map((row) => row.split(' ')).map(([ref, id, target]) => [ref, { id, target: target || undefined }]),
    );
  }

  resolve(revision: string): string | undefined {
    const args = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`];
    return gitLines(this.cwd, args, { mayFail: true })[0];
  }

  firstParents(tip: string, most: number): string[] {
    return gitLines(this.cwd, ['rev-list', '--first-parent', `--max-count=${most}`, tip, '--'], { mayFail: true });
  }

  objectsBelow(ids: readonly string[], type: 'tree' | 'blob'): string[] {
    const filters =
      type === 'tree' ? ['--filter=blob:none'] : [`--filter=blob:limit=${SMALL_BLOB}`, '--filter=object:type=blob'];
    const args = ['rev-list', '--objects', '--no-object-names', '--missing=allow-any', ...filters, '--stdin'];
    return gitLines(this.cwd, args, { input: `${ids.join('\n')}\n`, mayFail: true });
  }

  read(ids: readonly string[]): Map<string, GitObject> {
    const output = runGit(this.cwd, ['cat-file', '--batch', '--buffer'], { input: `${ids.join('\n')}\n` });
    const objects = new Map<string, GitObject>();
    for (let at = 0; at < output.length;) {
      const start = output.indexOf(10, at) + 1;
      const [id, type, size] = output.toString('latin1', at, start - 1).split(' ');
      if (Number(size) > LIMITS.readBytes) throw tooLarge();
      at = size === undefined ? start : start + Number(size) + 1;
      if (size !== undefined) objects.set(id, { type: type as ObjectType, bytes: output.subarray(start, at - 1) });
    }
    return objects;
  }

  identities(): Identities {
    const rows = gitLines(this.cwd, ['var', '-l'], { mayFail: true });
    const valueOf = (key: string): string | undefined =>
      rows.findLast((row) => row === key || row.startsWith(`${key}=`))?.slice(key.length + 1);
    // With no address at all, git makes one up that ends in "(none)", and would refuse to commit.
    const [author, committer] = ['AUTHOR', 'COMMITTER'].map(
      (role) => /^[^<]+ <.*(?<!\(none\))>/.exec(valueOf(`GIT_${role}_IDENT`) ?? '')?.[0],
    );
    return { author, committer, signs: /^(true|yes|on|1|)$/i.test(valueOf('commit.gpgsign') ?? 'false') };
  }

  writeCommits(commits: readonly NewCommit[], storedId: (blob: Blob) => string | undefined, signs: boolean): string[] {
    // Unpacking a small pack and compressing hard would take most of the time. git gc sees to both later.
    const settings = [
      'core.ignoreCase=false',
      'pack.compression=1',
      ...(commits.length > 5 ? ['fastimport.unpackLimit=0'] : []),
    ];
    const args = [
      ...settings.flatMap((setting) => ['-c', setting]),
      'fast-import',
      '--quiet',
      '--done',
      '--date-format=raw-permissive',
    ];
    const ids = gitLines(this.cwd, args, { input: importStream(commits, storedId), variables: ROOMY_HEAP });
    return signs ? signCommits(this.cwd, commits, ids) : ids;
  }

  writeTag(bytes: Buffer): string {
    return gitLines(this.cwd, ['hash-object', '-t', 'tag', '-w', '--stdin'], { input: bytes })[0];
  }

  readIndex({ workDir, gitDir }: Required<Location>): Map<string, IndexEntry> {
    if (!exists(`${gitDir}/index`)) return new Map();
    const rows = decodeBytes(runGit(workDir, ['ls-files', '-z', '-v', '--stage', '--modified']))
      .split('\0')
      .slice(0, -1)
      .map((row) => /^. (\d+) (\w+) (\d)\t(.*)$/s.exec(row)!);
    // A modified file has a second row, tagged C.
    const entries = rows.filter(([row]) => !/^c/i.test(row));
    if (entries.some(([, , , stage]) => stage !== '0')) throw hasUnmergedFiles();
    const modified = new Set(rows.flatMap(([row, , , , path]) => (/^c/i.test(row) ? path : [])));
    // Git does not look at a file that is marked assume-unchanged or skip-worktree.
    const unseen = entries.filter(
      ([row, , , , path]) => row[0] !== 'H' && !path.includes('\n') && statOf(native(`${workDir}/${path}`))?.isFile(),
    );
    const input = encodeText(unseen.map(([, , , , path]) => `./${path}\n`).join(''));
    const ids = unseen.length > 0 ? gitLines(workDir, ['hash-object', '--stdin-paths'], { input }) : [];
    for (const [i, [, , id, , path]] of unseen.entries()) if (ids[i] !== id) modified.add(path);
    return new Map(
      entries.map(([, mode, id, , path]) => [path, { mode: mode as Mode, id, isModified: modified.has(path) }]),
    );
  }

  checkOut({ worktree: { workDir }, from, to, discarded }: CheckoutPlan): void {
    if (discarded.length > 0) {
      const rows = discarded.map(
        ([path, entry]) => `${entry?.mode ?? 0} ${entry?.id ?? '0'.repeat((from ?? to)!.length)}\t${path}\0`,
      );
      runGit(workDir, ['update-index', '-z', '--index-info'], { input: encodeText(rows.join('')) });
      for (const [path] of discarded) removeLeaf(workDir, path);
    }
    // read-tree takes a file whose time has changed for an edited one, unless the index is refreshed first.
    if (from !== undefined) runGit(workDir, ['update-index', '-q', '--refresh'], { mayFail: true });
    const empty = hash((from ?? to)!.length === 40 ? 'sha1' : 'sha256', 'tree 0\0');
    runGit(workDir, ['read-tree', '-u', '-m', '--no-recurse-submodules', from ?? empty, to ?? empty]);
  }

  async updateRefs(updates: readonly RefUpdate[], reason: string, work?: () => void): Promise<void> {
    const args = ['update-ref', '-m', reason, '--stdin'];
    // A ref that stays is updated too, since "verify" writes an id of zeros into HEAD's reflog.
    const rows = updates.map(({ ref, id, old }) =>
      id === undefined
        ? `delete ${ref} ${old}\n`
        : old === undefined
          ? `create ${ref} ${id}\n`
          : `update ${ref} ${id} ${old}\n`,
    );
    if (!work) return void runGit(this.cwd, args, { input: encodeText(rows.join('')) });
    const child = startGit(this.cwd, args);
    const [said, ended] = [text(child.stderr), once(child, 'close')];
    let printed = '';
    const prepared = new Promise((resolve) =>
      child.stdout.on('data', (chunk) => (printed += chunk).includes('prepare: ok') && resolve(true)),
    );
    child.stdin.on('error', () => undefined).write(encodeText(`start\n${rows.join('')}prepare\n`));
    try {
      if ((await Promise.race([prepared, ended])) === true) {
        work();
        child.stdin.write('commit\n');
      }
    } finally {
      // Input that ends before "commit" aborts the transaction. So git lets its locks go even if this process is killed.
      child.stdin.end();
      await ended;
    }
    if (!printed.includes('commit: ok')) throw failureOfGit('update-ref', await said);
  }

  copyNotes(rewritten: ReadonlyMap<string, string>, committer: string): void {
    const input = [...rewritten].map((pair) => `${pair.join(' ')}\n`).join('');
    const variables = identityVariables(committer, committer);
    if (input !== '') runGit(this.cwd, ['notes', 'copy', '--for-rewrite=rebase'], { input, variables });
  }

  tidyUp(): void {
    const inForeground = ['-c', 'gc.autoDetach=false', '-c', 'maintenance.autoDetach=false'];
    runGit(this.cwd, [...inForeground, 'maintenance', 'run', '--auto', '--quiet'], { mayFail: true });
  }
}

export const GIT_PROGRAM: BackendKind = {
  open: (location) => new GitProgram(location),
  init: (folder, branch) => void runGit(folder, ['init', '--quiet', `--initial-branch=${branch}`]),
  identities: () => new GitProgram({ gitDir: '/', commonDir: '/' }).identities(),
};
