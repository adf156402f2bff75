// A rename cannot be folded line by line: a later step may have rewritten the definition's line, and the steps before
// it would call a name that they do not define.
import { Blob } from '../../../model/blob.js';
import { addTo } from '../../../model/groups.js';
import { changesOf, type Step, subjectOf } from '../../../model/step.js';
import { chained } from '../../../model/target.js';
import type { Leaf } from '../../../model/tree.js';
import { hunksBetween } from '../../../text/line-diff.js';
import { lineByLine } from '../../../text/line-merge.js';
import { splitLines } from '../../../text/lines.js';
import { textOf } from '../file-merge.js';

const NAME = /[\p{L}_][\p{L}\d_]*/gu;

export interface Rename {
  readonly from: string;
  readonly to: string;
  /** The files in which the fix renames. */
  readonly paths: ReadonlySet<string>;
}

function has(leaf: Leaf | undefined, name: string): boolean {
  const text = textOf(leaf);
  return text !== undefined && text.includes(name) && text.match(NAME)!.includes(name);
}

/** The names that a fix replaces with new ones, on two lines or more. */
export function renamesBy(fix: Step, earlier: readonly Step[]): Rename[] {
  const found = new Map<string, string[]>();
  for (const { path, before, after } of changesOf(fix)) {
    const [old, now] = [before, after].map((leaf) => splitLines(textOf(leaf) ?? ''));
    for (const { start, end, lines } of hunksBetween(old, now).flatMap(lineByLine)) {
      const [a, b] = [old.slice(start, end), lines].map((side): string[] => side.join('').match(NAME) ?? []);
      for (const { start: at, end: stop, lines: names } of hunksBetween(a, b).flatMap(lineByLine))
        if (stop === at + 1 && names.length === 1) addTo(found, `${a[at]} ${names[0]}`, `${start} ${path}`);
    }
  }
  const pairs = [...found.keys()].map((key) => key.split(' '));
  return pairs.flatMap(([from, to]) => {
    const places = new Set(found.get(`${from} ${to}`));
    const isRename =
      places.size > 1 &&
      pairs.filter(([other]) => other === from).length === 1 &&
      !earlier.some((step) => changesOf(step).some(({ after }) => has(after, to)));
    return isRename ? { from, to, paths: new Set([...places].map((place) => place.replace(/^\d+ /, ''))) } : [];
  });
}

/** The steps with the new name in each file where the fix leaves none of the old. */
export function renamed(steps: readonly Step[], fix: Step, { from, to, paths }: Rename): Step[] {
  // Code from before the first step cannot be renamed.
  if ([...steps[0].parent.leaves()].some(([path, leaf]) => paths.has(path) && has(leaf, from))) return [...steps];
  const isGone = ![...fix.tree.leaves()].some(([, leaf]) => has(leaf, from));
  const overlay = new Map<string, Leaf>();
  const results = steps.map((step) => {
    for (const { path, after } of changesOf(step)) {
      overlay.delete(path);
      if (!(isGone || (paths.has(path) && !has(fix.tree.leaf(path), from))) || !has(after, from)) continue;
      const text = after!.blob.text.replace(NAME, (name) => (name === from ? to : name));
      overlay.set(path, { mode: after!.mode, blob: Blob.of(text) });
    }
    return { ...step, tree: [...overlay].reduce((tree, [path, leaf]) => tree.set(path, leaf), step.tree) };
  });
  return chained(steps[0].parent, results);
}

/** The first step that has the new name beside a line with the old one, which a later step rewrites. */
export function halfRenamedIn(steps: readonly Step[], last: Step, { from, to, paths }: Rename): string | undefined {
  const hasOldLine = ({ tree }: Step, path: string): boolean =>
    splitLines(textOf(tree.leaf(path)) ?? '').some(
      (line) => line.match(NAME)?.includes(from) && !textOf(last.tree.leaf(path))?.includes(line),
    );
  const step = steps.find(
    (one) =>
      [...paths].some((path) => has(one.tree.leaf(path), to)) && [...paths].some((path) => hasOldLine(one, path)),
  );
  return step && subjectOf(step);
}
