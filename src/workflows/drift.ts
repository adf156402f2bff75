import { textOf } from '../merge/file-merge.js';
import { type Pair, pairSteps } from '../merge/pairing.js';
import { spanOf } from '../merge/strand-merge.js';
import { changesBetween } from '../model/changes.js';
import { rowsBetween, unifiedDiff } from '../model/line-diff.js';
import type { Place } from '../model/problem.js';
import { sameTags, type Step, subjectOf } from '../model/step.js';
import { splitLines } from '../model/text.js';
import { type Leaf, sameLeaf } from '../model/tree.js';
import { type History, placeOfFile } from '../replay/history.js';

/** One way in which the guide and the repo differ, at the step where it starts. */
export interface Drift {
  readonly kind: 'file' | 'message' | 'tags' | 'step' | 'order' | 'command';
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
        ...about(i, `${old.length} in the guide ${old.length > 1 ? 'are' : 'is'} ${now.length} in the repo`),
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
    for (const path of new Set(
      [ours, theirs].flatMap(({ parent, tree }) => changesBetween(parent, tree).map((change) => change.path)),
    )) {
      const [a, b, original] = [ours.tree.leaf(path), theirs.tree.leaf(path), was?.tree.leaf(path)];
      const known = new Set(sameLeaf(a, b) ? [] : differingLines(ours.parent.leaf(path), theirs.parent.leaf(path)));
      if (differingLines(a, b).every((line) => known.has(line))) continue;
      const what = `${path} ${a && b ? 'differs' : `is only in the ${a ? 'guide' : 'repo'}`}`;
      const side = sideOf(!sameLeaf(a, original), !sameLeaf(b, original));
      drifts.push({
        ...about(i, what),
        kind: 'file',
        commit,
        path,
        place: placeOfFile(history, history.steps[i], path),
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
  return drifts.sort((a, b) => (a.place.file === b.place.file ? a.place.line! - b.place.line! : 0));
}
