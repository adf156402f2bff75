import { textOf } from '../../merge/file-merge.js';
import { renamesIn } from '../../merge/likeness.js';
import { type Pair, pairSteps } from '../../merge/pairing.js';
import { spanOf } from '../../merge/step-match-merge.js';
import { changesBetween } from '../../model/changes.js';
import { counted, type Place } from '../../model/problem.js';
import { sameTags, type Step, subjectOf } from '../../model/step.js';
import { type Leaf, sameLeaf } from '../../model/tree.js';
import { type GuideStep, type History, placeOfFile } from '../../replay/history.js';
import { placeOf } from '../../replay/program.js';
import { rowsBetween, unifiedDiff } from '../../text/line-diff.js';
import { splitLines } from '../../text/lines.js';

/** One way in which the guide and the repo differ, at the step where it starts. */
export interface Drift {
  readonly kind: 'file' | 'message' | 'tags' | 'step' | 'order' | 'command' | 'block';
  /** The step's number in the guide, counted from 1; absent for one that only the repo has. */
  readonly step?: number;
  /** The repo's commit for that step, if it has one. */
  readonly commit?: string;
  readonly place: Place;
  readonly path?: string;
  /** Which side moved since the base. Without a lock there is no telling. */
  readonly side: 'guide' | 'repo' | 'both' | 'unknown';
  readonly message: string;
  /** From the guide's text to the repo's. */
  readonly diff?: string;
}

const SHORT_DIFF = 14;

function linesOf(leaf: Leaf | undefined): string[] {
  if (!leaf) return [];
  const text = textOf(leaf);
  const mode = leaf.mode === '100644' ? [] : [`(mode ${leaf.mode})`];
  const ending = (line: string): string =>
    line.endsWith('\n') ? line.slice(0, -1).replace(/\r$/, ' (CRLF)') : `${line} (no final newline)`;
  return [
    ...mode,
    ...(text === undefined
      ? [`(content ${leaf.blob.id.slice(0, 7)})`]
      : text === ''
        ? ['(empty)']
        : splitLines(text).map(ending)),
  ];
}

function differingLines(guide: Leaf | undefined, repo: Leaf | undefined): string[] {
  return sameLeaf(guide, repo)
    ? []
    : rowsBetween(linesOf(guide), linesOf(repo)).flatMap(({ sign, text }) => (sign === ' ' ? [] : [sign + text]));
}

function shortDiff(guide: readonly string[], repo: readonly string[]): string {
  const lines = unifiedDiff(guide, repo, 1).map((line) => (line.length > 200 ? `${line.slice(0, 200)}…` : line));
  return [
    '--- guide',
    '+++ repo',
    ...lines.slice(0, SHORT_DIFF),
    ...(lines.length > SHORT_DIFF ? [`… ${lines.length - SHORT_DIFF} more lines`] : []),
  ].join('\n');
}

function idsOf(guide: Leaf | undefined, repo: Leaf | undefined): string {
  return `${guide?.blob.id} ${repo?.blob.id}`;
}

/** Where a step edits a file and then moves it, the text is in the block, and not in the `mv`. */
function placeOfText(history: History, step: GuideStep, path: string, oldPath: string | undefined): Place {
  const traces = oldPath === undefined ? [] : history.traces.slice(step.start, step.end);
  const block = traces.findLast(({ action }) => action.kind === 'file' && [path, oldPath].includes(action.path));
  return block ? placeOf(block.action) : placeOfFile(history, step, path);
}

function byNewStep(pairs: readonly Pair[]): Map<number, number> {
  return new Map(
    pairs.flatMap(({ old, now }) =>
      now.map((j, n) => [j, old[now.length === old.length ? n : old.length - 1]] as const),
    ),
  );
}

/** Every drift between the guide's steps and the repo's. `base` tells which side moved. */
export function findDrift(
  history: History,
  guide: readonly Step[],
  repo: readonly Step[],
  base: readonly Step[] | undefined,
  start: Place,
): Drift[] {
  const pairs = pairSteps(guide, repo);
  const [guideBase, repoBase] = [guide, repo].map((steps) => byNewStep(base ? pairSteps(base, steps) : []));
  const drifts: Drift[] = [];
  const sideOf = (guideMoved: boolean, repoMoved: boolean): Drift['side'] =>
    !base ? 'unknown' : guideMoved === repoMoved ? 'both' : guideMoved ? 'guide' : 'repo';
  const about = (i: number, what: string): Pick<Drift, 'step' | 'place' | 'message'> => ({
    step: i + 1,
    place: history.steps[i].place,
    message: `step ${i + 1}, "${subjectOf(guide[i])}": ${what}`,
  });

  for (const [n, { old, now }] of pairs.entries()) {
    const [i, j] = [old.at(-1)!, now.at(-1)!];
    const [ours, theirs, was] = [
      spanOf(guide, old),
      spanOf(repo, now),
      base?.[guideBase.get(i) ?? repoBase.get(j) ?? -1],
    ];
    const { commit } = repo[j];
    if (old.length + now.length > 2) {
      const count = (paired: Map<number, number>, span: number[]): boolean =>
        new Set(span.map((at) => paired.get(at))).size === span.length && span.every((at) => paired.has(at));
      const repoMoved = old.length > 1 ? count(guideBase, old) : !count(repoBase, now);
      drifts.push({
        ...about(
          i,
          `${counted(old.length, 'step')} of the guide ${old.length > 1 ? 'are' : 'is'} ${counted(now.length, 'commit')} in the repo`,
        ),
        kind: 'step',
        commit,
        side: sideOf(!repoMoved, repoMoved),
      });
    } else if (guide[i].message !== repo[j].message) {
      const diff = shortDiff(guide[i].message.split('\n'), repo[j].message.split('\n'));
      drifts.push({
        ...about(i, 'the message differs'),
        kind: 'message',
        commit,
        diff,
        side: sideOf(guide[i].message !== was?.message, repo[j].message !== was?.message),
      });
    }
    if (!sameTags(guide[i].tags, repo[j].tags)) {
      const [a, b] = [guide[i], repo[j]].map(({ tags }) =>
        tags.map(({ name, message }) => `${name} ${message ?? ''}`.trim()),
      );
      drifts.push({
        ...about(i, 'the tags differ'),
        kind: 'tags',
        commit,
        diff: shortDiff(a, b),
        side: sideOf(!sameTags(guide[i].tags, was?.tags ?? []), !sameTags(repo[j].tags, was?.tags ?? [])),
      });
    }
    if (n > 0 && pairs[n - 1].old[0] > old[0]) {
      const guideMoved = (guideBase.get(pairs[n - 1].old[0]) ?? 0) < (guideBase.get(old[0]) ?? 0);
      drifts.push({
        ...about(i, `the repo has it after step ${pairs[n - 1].old[0] + 1}`),
        kind: 'order',
        commit,
        side: sideOf(guideMoved, !guideMoved),
      });
    }
    const changes = [ours, theirs].map(({ parent, tree }) => changesBetween(parent, tree));
    const origins = new Map(changes.flatMap((side) => [...renamesIn(side)].map(([from, to]) => [to, from] as const)));
    let inherited: Set<string> | undefined;
    for (const path of new Set(changes.flat().map((change) => change.path))) {
      const [a, b, original] = [ours.tree.leaf(path), theirs.tree.leaf(path), was?.tree.leaf(path)];
      if (sameLeaf(a, b)) continue;
      // What differed before the step, also under the file's old name, has been reported.
      const known = new Set(
        [path, origins.get(path) ?? path].flatMap((old) =>
          differingLines(ours.parent.leaf(old), theirs.parent.leaf(old)),
        ),
      );
      if (differingLines(a, b).every((line) => known.has(line))) continue;
      inherited ??= new Set(
        changesBetween(ours.parent, theirs.parent).map(({ before, after }) => idsOf(before, after)),
      );
      const isCopy = a && b && !ours.parent.leaf(path) && inherited.has(idsOf(a, b));
      if (isCopy) continue;
      const what = `${path} ${a && b ? 'differs' : `is only in the ${a ? 'guide' : 'repo'}`}`;
      const side = sideOf(!sameLeaf(a, original), !sameLeaf(b, original));
      drifts.push({
        ...about(i, what),
        kind: 'file',
        commit,
        path,
        place: placeOfText(history, history.steps[i], path, origins.get(path)),
        diff: shortDiff(linesOf(a), linesOf(b)),
        side,
      });
    }
  }

  const [pairedGuide, guideOf] = [new Set(pairs.flatMap(({ old }) => old)), byNewStep(pairs)];
  for (const i of guide.keys())
    if (!pairedGuide.has(i))
      drifts.push({
        ...about(i, 'the repo does not have it'),
        kind: 'step',
        side: sideOf(!guideBase.has(i), guideBase.has(i)),
      });
  let place = start;
  for (const [j, step] of repo.entries()) {
    if (guideOf.has(j)) place = history.steps[guideOf.get(j)!].place;
    else
      drifts.push({
        kind: 'step',
        commit: step.commit,
        place,
        message: `commit ${step.commit?.slice(0, 7)}, "${subjectOf(step)}": the guide does not have it`,
        side: sideOf(repoBase.has(j), !repoBase.has(j)),
      });
  }
  const files = [...new Set([start, ...history.traces.map(({ action }) => placeOf(action))].map(({ file }) => file))];
  return drifts.sort(
    ({ place: a }, { place: b }) => files.indexOf(a.file) - files.indexOf(b.file) || a.line! - b.line!,
  );
}
