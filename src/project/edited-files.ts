import { basename } from 'node:path';
import { formatOf } from '../formats/index.js';
import { openGuideFile, withLines } from '../guide/guide-file.js';
import type { RenderTemplate } from '../io/templates.js';
import type { GuideFile } from '../model/format.js';
import { placeIn } from '../model/guide.js';
import { memoized } from '../model/memo.js';
import type { Place } from '../model/problem.js';
import { findConflict, resolveConflicts, type Side } from '../text/conflict-markers.js';
import { keptLines, unifiedDiff } from '../text/line-diff.js';
import { sameLines } from '../text/lines.js';
import type { Project } from './project.js';

export function filesToEdit(
  project: Project,
  { prefer }: { readonly prefer?: Side },
  render: RenderTemplate,
): readonly GuideFile[] {
  const { guidePaths, nameOf, repoPath } = project.settings;
  const [path] = guidePaths;
  if (project.files.length === 0) {
    const format = formatOf(path);
    const title = basename(repoPath!).replace(/\.git$/, '');
    const text = render(`guide.${format.templateEnding}`, {
      title: format.writer.inline(title),
      heading: format.writer.heading(1, title, false).join('\n'),
    });
    return [openGuideFile(path, nameOf(path), Buffer.from(text))];
  }
  if (!prefer) project.requireResolved();
  return project.files.map((file) =>
    prefer && findConflict(file.lines, true) >= 0 ? withLines(file, resolveConflicts(file.lines, prefer)) : file,
  );
}

/** Finds where a line of the old files, or the nearest one above it, stands in the new. */
export function placeFinder(before: readonly GuideFile[], after: readonly GuideFile[]): (place: Place) => Place {
  const keptIn = memoized((i: number) => keptLines(after[i].lines, before[i].lines));
  return (place) => {
    const i = before.findIndex(({ name }) => name === place.file);
    if (i < 0 || before[i] === after[i]) return place;
    const lines = keptIn(i);
    const above = lines.findLastIndex((line, at) => at < place.line! && line !== undefined);
    // A line that was itself changed stands just below the last one that was not.
    const isChanged =
      above < place.line! - 1 && lines[above + 1] === undefined && !lines.includes((lines[above] ?? -1) + 1);
    return placeIn(
      after[i],
      Math.min((lines[above] ?? -1) + Number(isChanged || above < 0), after[i].lines.length - 1),
    );
  };
}

export function diffOf(original: readonly GuideFile[], changed: readonly GuideFile[]): string {
  const oldLines = (path: string): readonly string[] => original.find((file) => file.path === path)?.lines ?? [];
  return changed
    .flatMap(({ name, path, lines }) => [`--- ${name}`, `+++ ${name}`, ...unifiedDiff(oldLines(path), lines)])
    .join('\n');
}

export function changedFiles(project: Project, files: readonly GuideFile[]): GuideFile[] {
  return files.filter((file, i) => !project.files[i] || !sameLines(file.lines, project.files[i].lines));
}
