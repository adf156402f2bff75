import { EXPORT_RECORD } from '../../io/export/record.js';
import { asCheckedOut, isLfsPointer } from '../../model/attributes/conversion.js';
import { ifPresent, type Notice, Problem, someOf } from '../../model/problem.js';
import { isFile, MODE, type Tree } from '../../model/tree.js';
import type { ReaderStep } from '../../project/results/reader-steps.js';
import type { Settings } from '../../project/settings.js';

/** Each step's files as a checkout gives them. All are read here, so that a missing one stops the export before it writes. */
export function filesToExport(steps: readonly ReaderStep[], settings: Settings): { trees: Tree[]; warnings: Notice[] } {
  const [submodules, pointers] = [new Set<string>(), new Set<string>()];
  const isRead = new WeakSet<object>();
  const trees = steps.map(({ number, place, tree, sourceFolder }) => {
    let files = tree.set(EXPORT_RECORD, undefined);
    for (const [path, leaf] of files.leaves()) {
      if (leaf.mode === MODE.submodule) submodules.add(path);
      else if (!isRead.has(leaf.blob)) {
        if (!ifPresent(() => leaf.blob.bytes))
          throw new Problem(`the content of ${path} at step ${number} is in neither the guide nor the repo`, {
            place,
            hint: `Clone or fetch the repo and name it with --repo, or run ${settings.commandLine('build')}`,
          });
        if (isFile(leaf) && isLfsPointer(leaf.blob)) pointers.add(path);
        isRead.add(leaf.blob);
      }
      // A step that is a folder is checked out already.
      const checkedOut = sourceFolder === undefined ? asCheckedOut(tree, path, leaf) : leaf;
      if (checkedOut !== leaf) files = files.set(path, checkedOut);
    }
    return files;
  });
  const warnings = [
    { paths: submodules, message: 'a submodule is exported as an empty folder' },
    { paths: pointers, message: 'a Git LFS file is exported as its pointer' },
  ]
    .filter(({ paths }) => paths.size > 0)
    .map(({ paths, message }) => ({
      message: `${message}: ${someOf([...paths])}`,
      hint: 'Tell readers where to get the content.',
    }));
  return { trees, warnings };
}
