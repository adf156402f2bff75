import fs from 'node:fs';
import { join } from 'node:path';
import { SCRATCH } from '../../model/external-command.js';
import { joinPath, pathWithin } from '../../model/files/paths.js';
import { decodeBytes } from '../../model/files/raw-bytes.js';
import { byName, type Entry, isTree, sameLeaf, Tree } from '../../model/tree.js';
import { statOf } from '../files.js';
import { native, readLeaf, readNames, updateFolder } from '../folder.js';
import { type Ending, runProcess } from './run.js';
import { temporaryFolder } from './scratch.js';

function remove(path: string): void {
  fs.rmSync(native(path), { recursive: true, force: true, maxRetries: 3 });
}

/** A scratch checkout that goes from step to step. Only the kept folders carry anything over. */
export class StepFolder {
  private readonly temporary = temporaryFolder();
  private readonly path = join(this.temporary.path, 'project');
  private holds = Tree.EMPTY;

  constructor(private readonly keep: readonly string[]) {}

  checkOut(tree: Tree): void {
    // The last command may have removed the folder, or put a symlink in its place.
    if (!statOf(this.path)?.isDirectory()) remove(this.path);
    fs.mkdirSync(this.path, { recursive: true });
    updateFolder(this.path, this.sweep('', tree), tree);
    this.holds = tree;
  }

  /** The kept paths that exist. */
  kept(): string[] {
    return this.keep.filter((path) => statOf(join(this.path, path)));
  }

  async run(command: string, seconds: number): Promise<Omit<Ending, 'chunks'> & { printed: string }> {
    const { path } = this.temporary;
    const { status, timedOut, chunks } = await runProcess({
      // One pipe for both streams keeps their lines in order.
      words: process.platform === 'win32' ? ['cmd', '/d', '/c', command] : ['sh', '-c', `exec 2>&1; ${command}`],
      folder: this.path,
      variables: { GIT_CEILING_DIRECTORIES: path },
      seconds,
    });
    const printed = decodeBytes(Buffer.concat(chunks.map(({ bytes }) => bytes))).replaceAll(path, SCRATCH);
    return { status, timedOut, printed };
  }

  close(): void {
    this.temporary.remove();
  }

  /**
   * Removes what is neither right for the tree nor kept, and gives the part of the tree that is in place.
   * Files that are right stay untouched, so that a build tool's kept cache still holds for them.
   */
  private sweep(folder: string, tree: Tree): Tree {
    const names = readNames(join(this.path, folder));
    const entries = names.flatMap((name): Entry[] => {
      const inner = joinPath(folder, name);
      const [path, wanted] = [join(this.path, inner), tree.get(inner)];
      const isKept = this.keep.some((kept) => pathWithin(kept, inner) !== undefined);
      if (isKept && !wanted && !this.holds.get(inner)) return [];
      const holdsKept = isKept || this.keep.some((kept) => pathWithin(inner, kept) !== undefined);
      if (statOf(native(path))?.isDirectory() && (wanted ? isTree(wanted) : holdsKept)) {
        const node = this.sweep(inner, tree);
        if (wanted) return [{ name, node }];
        if (fs.readdirSync(native(path)).length > 0) return [];
      } else if (wanted && !isTree(wanted) && sameLeaf(readLeaf(path), wanted)) return [{ name, node: wanted }];
      remove(path);
      return [];
    });
    return new Tree(entries.sort(byName));
  }
}
