import { storedDifferentlyIn } from '../../model/attributes/stored-steps.js';
import { changesBetween } from '../../model/changes.js';
import { counted, type Place } from '../../model/problem.js';
import { sameTags, type Step, subjectOf } from '../../model/step.js';
import { type Leaf, sameLeaf } from '../../model/tree.js';
import type { Drift } from '../../project/results/check.js';
import { renamesIn } from '../../text/likeness.js';
import { rowsBetween, unifiedDiff } from '../../text/line-diff.js';
import { clipped, splitLines } from '../../text/lines.js';
import { textOf } from '../merge/file-merge.js';
import { type Pair, pairSteps } from '../merge/pairing.js';
import { spanOf } from '../merge/step-match-merge.js';
import { type GuideStep, type History, placeOfFile } from '../replay/history.js';
import { placeOf } from '../replay/program.js';

const SHORT_DIFF = 14;

function linesOf(leaf: Leaf | undefined): string[] {
  if (!leaf) return [];
  const text = textOf(leaf);
  const mode = leaf.mode === '100644' ? [] : [`(mode ${leaf.mode})`];
  const ending = (line: string): string =>
    line.endsWith('\n') ? line.slice(0, -1).replace(/\r$/, ' (CRLF)') : `${line} (no final newline)`;
  if (text === undefined) return [...mode, `(content ${leaf.blob.id.slice(0, 7)})`];
  return [...mode, ...(text === '' ? ['(empty)'] : splitLines(text).map(ending))];
}

function differingLines(guide: Leaf | undefined, repo: Leaf | undefined): string[] {
  return sameLeaf(guide, repo)
    ? []
    : rowsBetween(linesOf(guide), linesOf(repo)).flatMap(({ sign, text }) => (sign === ' ' ? [] : [sign + text]));
}

function shortDiff(guide: readonly string[], repo: readonly string[], moved: Drift['side']): string {
  const [old, now] = moved === 'guide' ? [repo, guide] : [guide, repo];
  const lines = unifiedDiff(old, now, 1).map((line) => clipped(line, 200));
  return [
    ...(moved === 'guide' ? ['--- repo', '+++ guide'] : ['--- guide', '+++ repo']),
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

/** The steps of both sides, and for each side a map from its steps to those of the base. */
interface Compared {
  readonly history: History;
  readonly guide: readonly Step[];
  readonly repo: readonly Step[];
  readonly base?: readonly Step[];
  readonly guideBase: ReadonlyMap<number, number>;
  readonly repoBase: ReadonlyMap<number, number>;
}

/** A drift whose message does not name its step yet. */
type StepDrift = Omit<Drift, 'place'> & { readonly place?: Place };

function sideOf(guideMoved: boolean, repoMoved = !guideMoved): Drift['side'] {
  return guideMoved === repoMoved ? 'both' : guideMoved ? 'guide' : 'repo';
}

function countDrift({ guideBase, repoBase }: Compared, { old, now }: Pair): StepDrift[] {
  const isAsInBase = (paired: Compared['guideBase'], span: number[]): boolean =>
    new Set(span.map((at) => paired.get(at))).size === span.length && span.every((at) => paired.has(at));
  const guideMoved = old.length > 1 ? !isAsInBase(guideBase, old) : isAsInBase(repoBase, now);
  const message = `${counted(old.length, 'step')} of the guide ${old.length > 1 ? 'are' : 'is'} ${counted(now.length, 'commit')} in the repo`;
  return [{ kind: 'step', message, side: sideOf(guideMoved) }];
}

function messageDrift(ours: string, theirs: string, was?: string): StepDrift[] {
  if (ours === theirs) return [];
  const side = sideOf(ours !== was, theirs !== was);
  const diff = shortDiff(ours.split('\n'), theirs.split('\n'), side);
  return [{ kind: 'message', message: 'the message differs', diff, side }];
}

function tagDrift(ours: Step['tags'], theirs: Step['tags'], was: Step['tags'] = []): StepDrift[] {
  if (sameTags(ours, theirs)) return [];
  const [a, b] = [ours, theirs].map((tags) => tags.map(({ name, message }) => `${name} ${message ?? ''}`.trim()));
  const side = sideOf(!sameTags(ours, was), !sameTags(theirs, was));
  return [{ kind: 'tags', message: 'the tags differ', diff: shortDiff(a, b, side), side }];
}

function orderDrift({ guideBase }: Compared, first: number, previous = -1): StepDrift[] {
  if (previous <= first) return [];
  const side = sideOf((guideBase.get(previous) ?? 0) < (guideBase.get(first) ?? 0));
  return [{ kind: 'order', message: `the repo has it after step ${previous + 1}`, side }];
}

function fileDrifts({ history, guide, repo, base }: Compared, { old, now }: Pair, was?: Step): StepDrift[] {
  const [ours, theirs] = [spanOf(guide, old), spanOf(repo, now)];
  const changes = [ours, theirs].map(({ parent, tree }) => changesBetween(parent, tree));
  const origins = new Map(changes.flatMap((side) => [...renamesIn(side)].map(([from, to]) => [to, from] as const)));
  let inherited: Set<string> | undefined;
  return [...new Set(changes.flat().map(({ path }) => path))].flatMap((path): StepDrift[] => {
    const [a, b, original] = [ours.tree.leaf(path), theirs.tree.leaf(path), was?.tree.leaf(path)];
    if (sameLeaf(a, b)) return [];
    // What differed before the step, also under the file's old name, has been reported.
    const names = [path, origins.get(path) ?? path];
    const known = new Set(names.flatMap((name) => differingLines(ours.parent.leaf(name), theirs.parent.leaf(name))));
    if (differingLines(a, b).every((line) => known.has(line))) return [];
    inherited ??= new Set(changesBetween(ours.parent, theirs.parent).map(({ before, after }) => idsOf(before, after)));
    const isCopy = a && b && !ours.parent.leaf(path) && inherited.has(idsOf(a, b));
    if (isCopy) return [];
    const message = `${path} ${a && b ? 'differs' : `is only in the ${a ? 'guide' : 'repo'}`}`;
    const place = placeOfText(history, history.steps[old.at(-1)!], path, origins.get(path));
    const side = sideOf(!sameLeaf(a, original), !sameLeaf(b, original));
    return [
      { kind: 'file', message, path, place, diff: shortDiff(linesOf(a), linesOf(b), base ? side : 'unknown'), side },
    ];
  });
}

function nameOfCommit(step: Step): string {
  return `commit ${step.commit?.slice(0, 7)}, "${subjectOf(step)}"`;
}

function atStep(step: Step, i: number, place: Place, what: string): Pick<Drift, 'step' | 'place' | 'message'> {
  return { step: i + 1, place, message: `step ${i + 1}, "${subjectOf(step)}": ${what}` };
}

function driftAt({ history, guide }: Compared, i: number, { place, message, ...rest }: StepDrift): Drift {
  return { ...atStep(guide[i], i, place ?? history.steps[i].opening, message), ...rest };
}

function pairDrifts(sides: Compared, pair: Pair, previous?: Pair): Drift[] {
  const [i, j] = [pair.old.at(-1)!, pair.now.at(-1)!];
  const [ours, theirs] = [sides.guide[i], sides.repo[j]];
  const was = sides.base?.[sides.guideBase.get(i) ?? sides.repoBase.get(j) ?? -1];
  const isOneToOne = pair.old.length + pair.now.length === 2;
  return [
    ...(isOneToOne ? messageDrift(ours.message, theirs.message, was?.message) : countDrift(sides, pair)),
    ...tagDrift(ours.tags, theirs.tags, was?.tags),
    ...orderDrift(sides, pair.old[0], previous?.old[0]),
    ...fileDrifts(sides, pair, was),
  ].map(({ kind, ...rest }) => driftAt(sides, i, { kind, commit: theirs.commit, ...rest }));
}

/** The steps that only one side has. A commit is reported at the guide's step before it, or else at `place`. */
function unpairedDrifts(sides: Compared, pairs: readonly Pair[], place: Place): Drift[] {
  const { history, guide, repo, guideBase, repoBase } = sides;
  const [paired, guideOf] = [new Set(pairs.flatMap(({ old }) => old)), byNewStep(pairs)];
  const drifts = [...guide.keys()]
    .filter((i) => !paired.has(i))
    .map((i) =>
      driftAt(sides, i, { kind: 'step', message: 'the repo does not have it', side: sideOf(!guideBase.has(i)) }),
    );
  for (const [j, step] of repo.entries()) {
    const message = `${nameOfCommit(step)}: the guide does not have it`;
    if (guideOf.has(j)) place = history.steps[guideOf.get(j)!].opening;
    else drifts.push({ kind: 'step', commit: step.commit, place, message, side: sideOf(repoBase.has(j)) });
  }
  return drifts;
}

/** The files that the repo holds against their .gitattributes. That is no edit there, so it is for a build to correct. */
export function storageDrifts(history: History, repo: readonly Step[], stored: readonly Step[], start: Place): Drift[] {
  const files = storedDifferentlyIn(repo, stored);
  const guideOf = byNewStep(files.length > 0 ? pairSteps(history.steps, stored) : []);
  return files.map(({ at, path }): Drift => {
    const [i, { commit }] = [guideOf.get(at), repo[at]];
    const what = `${path} is not stored as .gitattributes asks`;
    const diff = shortDiff(linesOf(stored[at].tree.leaf(path)), linesOf(repo[at].tree.leaf(path)), 'guide');
    const found = { kind: 'file', commit, path, side: 'guide', diff } as const;
    if (i === undefined) return { ...found, place: start, message: `${nameOfCommit(repo[at])}: ${what}` };
    const step = history.steps[i];
    return { ...found, ...atStep(step, i, placeOfFile(history, step, path), what) };
  });
}

/** Every drift between the guide's steps and the repo's. `base` tells which side moved. */
export function findDrift(steps: Omit<Compared, 'guideBase' | 'repoBase'>, start: Place): Drift[] {
  const { history, guide, repo, base } = steps;
  const [guideBase, repoBase] = [guide, repo].map((side) => byNewStep(base ? pairSteps(base, side) : []));
  const sides = { ...steps, guideBase, repoBase };
  const pairs = pairSteps(guide, repo);
  const files = [...new Set([start, ...history.traces.map(({ action }) => placeOf(action))].map(({ file }) => file))];
  return [...pairs.flatMap((pair, n) => pairDrifts(sides, pair, pairs[n - 1])), ...unpairedDrifts(sides, pairs, start)]
    .map((drift): Drift => (base ? drift : { ...drift, side: 'unknown' }))
    .sort(({ place: a }, { place: b }) => files.indexOf(a.file) - files.indexOf(b.file) || a.line! - b.line!);
}
