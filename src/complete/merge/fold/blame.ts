import { changesOf, type Step } from '../../../model/step.js';
import { renamesIn } from '../../../text/likeness.js';
import { type Hunk, keptLines } from '../../../text/line-diff.js';
import { splitLines } from '../../../text/lines.js';
import { textOf } from '../file-merge.js';

/** A line that keeps its identity from the step that wrote it for as long as no step changes it. */
interface Line {
  /** -1 for a line from before the first step. */
  readonly owner: number;
}

/** A file as it stands from one step on. */
export interface Version {
  readonly step: number;
  readonly path: string;
  readonly texts: readonly string[];
  readonly lines: readonly Line[];
}

/** Every version of the text file that the last step has at this path, oldest first, across renames. */
export function versionsOf(steps: readonly Step[], lastPath: string): Version[] {
  const found: { step: number; path: string; text: string }[] = [];
  let path: string | undefined = lastPath;
  for (let step = steps.length - 1; step >= -1 && path !== undefined; step--) {
    const changes = step < 0 ? [] : changesOf(steps[step]);
    const change = changes.find((other) => other.path === path);
    if (step >= 0 && !change) continue;
    const text = textOf(change ? change.after : steps[0].parent.leaf(path));
    if (text === undefined) break;
    found.unshift({ step, path, text });
    if (change && !change.before) path = [...renamesIn(changes)].find(([, to]) => to === path)?.[0];
  }
  const versions: Version[] = [];
  for (const { text, ...version } of found) {
    const [texts, earlier] = [splitLines(text), versions.at(-1)];
    const lines = keptLines(earlier?.texts ?? [], texts).map((kept) =>
      kept === undefined ? { owner: version.step } : earlier!.lines[kept],
    );
    versions.push({ ...version, texts, lines });
  }
  return versions;
}

/** A hunk of the last version, with the lines by which it is found in earlier ones. */
export interface Homed {
  readonly home: number;
  readonly hunk: Hunk;
  readonly first: Line;
}

/** The step that wrote the hunk's lines, or those on both sides of an insertion. Undefined where that is not one step. */
export function homeOf(hunk: Hunk, { lines }: Version): Homed | undefined {
  const touched =
    hunk.start < hunk.end
      ? lines.slice(hunk.start, hunk.end)
      : lines.slice(Math.max(hunk.start - 1, 0), hunk.start + 1);
  const [first] = touched;
  return first && first.owner >= 0 && touched.every(({ owner }) => owner === first.owner)
    ? { home: first.owner, hunk, first }
    : undefined;
}

/** The hunk at its place in an earlier version; undefined where other lines stood between its own then. */
export function hunkIn(version: Version, last: Version, { hunk, first }: Homed): Hunk | undefined {
  const shift = version.lines.indexOf(first) - last.lines.indexOf(first);
  const isWhole = last.lines
    .slice(hunk.start, hunk.end)
    .every((line, i) => version.lines[hunk.start + shift + i] === line);
  return isWhole ? { ...hunk, start: hunk.start + shift, end: hunk.end + shift } : undefined;
}
