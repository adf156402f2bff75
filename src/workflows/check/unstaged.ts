import { join } from 'node:path';
import { DISK } from '../../io/source.js';
import { isCommitOfPaths } from '../../io/staged.js';
import { LIMITS } from '../../model/limits.js';
import type { Project } from '../../project/project.js';
import type { Checked } from '../../project/results/check.js';
import { quoteWord } from '../../text/shell/quote.js';

// `sync` and `build` write to the disk, while `check --staged` reads the index. So their work counts only once it is added.

/** The guide's own files whose text on disk is not the staged one. */
function unstagedIn({ seen, settings: { source, assetsFolder, lockPath } }: Project): string[] {
  const assets = DISK.list(assetsFolder, LIMITS.pathDepth).map((name) => join(assetsFolder, name));
  const textOf = (bytes: Buffer | undefined): string | undefined => bytes?.toString('latin1').replaceAll('\r\n', '\n');
  const isUnstaged = (path: string): boolean =>
    seen.has(path) ? textOf(DISK.read(path)) !== textOf(seen.get(path)) : source.read(path) === undefined;
  const paths = [...new Set([...seen.keys(), ...assets, lockPath])].filter(isUnstaged);
  return [...new Set(paths.map((path) => (assets.includes(path) ? assetsFolder : path)))];
}

/** Adds `git add` to a staged check's advice, and fails a commit that would leave out the new lock. */
export async function withUnstaged(
  project: Project,
  checked: Checked,
  isFineOnDisk: () => Promise<boolean>,
): Promise<Checked> {
  const { lockPath, guidePaths, nameOf } = project.settings;
  const words = (paths: readonly string[]): string => paths.map((path) => quoteWord(nameOf(path))).join(' ');
  const adding = (paths: readonly string[]): string =>
    `git add ${words(paths)}${isCommitOfPaths() ? `, then name ${words(paths)} in git commit too` : ''}`;
  const unstaged = unstagedIn(project);
  const partlyStaged = unstaged
    .filter((path) => path !== lockPath)
    .map((path) => ({
      place: { file: nameOf(path) },
      message: 'the staged version, which was checked, differs from the one on disk',
      hint: `git add replaces the staged version, so an edit that is only staged would be lost. To see the difference, run git diff -- ${words([path])}`,
    }));
  const result = { ...checked, warnings: [...checked.warnings, ...partlyStaged] };
  if (result.guideOnly) return result;
  if (!result.ok) {
    const isDone = unstaged.length > 0 && (await isFineOnDisk());
    const files = result.findings.flatMap(({ place }) => guidePaths.find((path) => nameOf(path) === place.file) ?? []);
    const add = adding(isDone ? unstaged : [...new Set([...files, lockPath])]);
    return {
      ...result,
      findings: result.findings.map((one) =>
        isDone ? { ...one, mend: add, isOnlyStaged: true } : { ...one, mend: `${one.mend}, then ${add}` },
      ),
    };
  }
  if (!unstaged.includes(lockPath)) return result;
  const place = { file: nameOf(lockPath), line: 1 };
  const mend = adding([lockPath]);
  if (project.lockText === undefined) {
    const warning = {
      place,
      message: 'the lock is not in git, so a clone cannot tell which side changed',
      hint: `Run ${mend}`,
    };
    return { ...result, warnings: [...result.warnings, warning] };
  }
  const message = 'the staged lock is not the one on disk, so a clone would see edits that nobody made';
  return { ...result, ok: false, findings: [{ kind: 'lock', side: 'guide', place, message, mend }] };
}
