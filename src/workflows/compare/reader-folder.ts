import { EXPORT_RECORD } from '../../io/export/record.js';
import { below, realPath } from '../../io/files.js';
import { openFolder } from '../../io/folder.js';
import { Blob } from '../../model/blob.js';
import { isIgnored } from '../../model/files/ignore-rules.js';
import { nameOf } from '../../model/files/paths.js';
import { cached } from '../../model/memo.js';
import { isFile, isTree, type Leaf, MODE, type Node, Tree, zipEntries } from '../../model/tree.js';
import type { Project } from '../../project/project.js';
import { bareLines, sameLines } from '../../text/lines.js';

/** A path at which a step and the folder differ. At least one of them has a file there. */
export interface Mismatch {
  readonly path: string;
  readonly expected?: Leaf;
  readonly found?: Leaf;
}

/** What systems, package managers and `export` leave in a folder, and the reader's own ignore rules. */
const CLUTTER = new Set(['.gitignore', '.DS_Store', 'Thumbs.db', 'node_modules', EXPORT_RECORD]);
const SOME_FILE: Leaf = { mode: MODE.file, blob: Blob.of('') };

export function isText(leaf: Leaf): boolean {
  return isFile(leaf) && !leaf.blob.isBinary;
}

/** Line ends do not count, nor does the one after the last line. */
export function sameContent(a: Leaf, b: Leaf): boolean {
  if (isFile(a) !== isFile(b)) return false;
  return (
    a.blob.id === b.blob.id || (isText(a) && isText(b) && sameLines(bareLines(a.blob.text), bareLines(b.blob.text)))
  );
}

/** Windows has no executable bit, and some mounts set it on every file. So only a missing bit counts. */
function lacksExecutable(expected: Leaf, found: Leaf): boolean {
  return expected.mode === MODE.executable && found.mode === MODE.file && process.platform !== 'win32';
}

/** A reader's project. Ignored folders are never opened. */
export class ReaderFolder {
  readonly tree: Tree;
  private readonly ownPaths: ReadonlySet<string | undefined>;
  private readonly hidden = new Map<string, boolean>();
  private readonly verdicts = new Map<string, boolean>();

  constructor(
    path: string,
    private readonly project: Project,
  ) {
    const { guidePaths, lockPath, assetsFolder, configPath } = project.settings;
    const own = [...guidePaths, lockPath, assetsFolder, configPath ?? []].flat();
    this.tree = openFolder(path);
    this.ownPaths = new Set(own.map((file) => below(path, realPath(file))));
  }

  /** As in git, a file that the step has counts even where a .gitignore names it. */
  mismatchesWith(step: Tree): Mismatch[] {
    const mismatches: Mismatch[] = [];
    const walk = (left: Tree, right: Tree, prefix: string): void =>
      zipEntries(left, right, (name, stepEntry, folderEntry) => {
        const [path, a, b] = [prefix + name, stepEntry?.node, folderEntry?.node];
        const [expected, found] = [isTree(a) ? undefined : a, isTree(b) ? undefined : b];
        if (expected?.mode === MODE.submodule || name === EXPORT_RECORD) return;
        if (!a && (this.isHidden(path) || isIgnored(step.put(path, emptied(b!)), path))) return;
        if (expected && found ? !this.agree(path, expected, found) : (expected ?? found))
          mismatches.push({ path, expected, found });
        if (isTree(a) || isTree(b)) walk(isTree(a) ? a : Tree.EMPTY, isTree(b) ? b : Tree.EMPTY, `${path}/`);
      });
    walk(step, this.tree, '');
    return mismatches;
  }

  private agree(path: string, expected: Leaf, found: Leaf): boolean {
    const key = `${expected.mode} ${expected.blob.id} ${path}`;
    return cached(this.verdicts, key, () => sameContent(expected, found) && !lacksExecutable(expected, found));
  }

  /** Whether a path does not count, whatever the step. */
  private isHidden(path: string): boolean {
    return cached(this.hidden, path, () => {
      const isExcluded = this.project.withoutExcluded(Tree.EMPTY.put(path, SOME_FILE)).isEmpty;
      return isExcluded || CLUTTER.has(nameOf(path)) || this.ownPaths.has(path) || isIgnored(this.tree, path);
    });
  }
}

/** Ignore rules need to know only whether a path is a folder. */
function emptied(node: Node): Node {
  return isTree(node) ? Tree.EMPTY : SOME_FILE;
}
