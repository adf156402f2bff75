import { codeAt, codeOf, linesOf, textFileAt, textWith } from '../../code/file-text.js';
import { type CodeLine, GUESS, readCode, textsOf, wordCountOf } from '../../code/tokens.js';
import { fineHunks } from '../../code/word-merge.js';
import { Blob } from '../../model/blob.js';
import { applyChanges, type Change, changesBetween } from '../../model/changes.js';
import type { Range } from '../../model/format.js';
import { groupBy } from '../../model/groups.js';
import type { Tree } from '../../model/tree.js';
import { renamesIn } from '../../text/likeness.js';
import { applyHunks, keptLines } from '../../text/line-diff.js';
import { startsOf } from '../../text/lines.js';
import { displacedBy } from '../prove/later-lines.js';
import { faultsAfter, NEW_SYNTAX_ERROR } from '../prove/syntax.js';
import type { StepEdit } from '../timeline.js';
import { linesAfter, meetingsOf, mergedLines } from './merge-hunks.js';
import { joined, type LiveHunk, rebase, reindented, trimmed } from './rebase.js';

// Makes edits in their steps and takes them through the later ones, in one pass, proving each version on the way.

/** An edit of a file as the step has it. All edits of one owner are made, or none. */
export interface OwnedEdit<T> extends StepEdit {
  readonly owner: T;
}

export interface FileAtStep {
  readonly step: number;
  readonly path: string;
}

export interface Spread<T> {
  readonly trees: Tree[];
  /** Where a later step rewrites or removes an owner's lines, so that its edit ends. */
  readonly stops: ReadonlyMap<T, FileAtStep>;
  /** The owners whose edits were not made, with the version that failed its proof. */
  readonly failures: ReadonlyMap<T, FileAtStep & { readonly reason: string }>;
  /** Owners that change the same words of one version in different ways. The first has given way. */
  readonly clashes: readonly (FileAtStep & { readonly owners: readonly T[] })[];
}

/** A file's hunks, against the last version of it that the steps had. */
interface LiveFile<T> {
  blob: Blob;
  hunks: LiveHunk<T>[];
  /** The lines that the present step changes, and those of them that it adds. */
  changed: Range[];
  added: Range[];
  /** The step from which the file is missing. It may come back, as after a chapter with no code. */
  missingFrom?: number;
  edited?: Blob;
}

class Pass<T> implements Spread<T> {
  readonly trees: Tree[];
  readonly stops = new Map<T, FileAtStep>();
  readonly failures = new Map<T, FileAtStep & { reason: string }>();
  readonly clashes: (FileAtStep & { owners: T[] })[] = [];
  private readonly files = new Map<string, LiveFile<T>>();
  private readonly touched = new Set<string>();
  private changes: Change[] = [];
  private step = 0;

  constructor(
    private readonly old: readonly Tree[],
    edits: readonly OwnedEdit<T>[],
    private readonly mayBreak?: (owner: T) => boolean,
  ) {
    this.trees = [...old];
    const [byStep, endings] = [groupBy(edits, ({ step }) => step), new Set(edits.map(({ latest }) => latest))];
    for (; this.step < old.length; this.step++) {
      const { step, files } = this;
      if (files.size === 0 && !byStep.has(step)) continue;
      this.changes = files.size > 0 ? changesBetween(old[step - 1], old[step]) : [];
      this.touched.clear();
      if (endings.has(step - 1)) for (const path of files.keys()) this.keep(path, ({ latest }) => latest >= step);
      this.followStep();
      for (const [owner, own] of groupBy(byStep.get(step) ?? [], (edit) => edit.owner))
        for (const [path, same] of groupBy(own, (edit) => edit.path)) {
          const made = { owners: [owner], since: step, mergedAt: step };
          const live = same.flatMap(({ hunks, latest = Infinity }) =>
            hunks.map(({ start, end, lines }) => ({ start, end, lines, latest, ...made })),
          );
          this.add(path, live);
        }
      this.write();
    }
    for (const [path, { hunks, missingFrom }] of this.files) if (missingFrom) this.stop(hunks, path, missingFrom);
  }

  private keep(path: string, test: (hunk: LiveHunk<T>) => boolean): void {
    const file = this.files.get(path)!;
    if (!file.hunks.every(test)) this.touched.add(path);
    file.hunks = file.hunks.filter(test);
  }

  private stop(hunks: readonly LiveHunk<T>[], path: string, step = this.step): void {
    for (const owner of hunks.flatMap(({ owners }) => owners))
      if (!this.stops.has(owner)) this.stops.set(owner, { step, path });
  }

  /** Restates each file's hunks against the version that this step has. */
  private followStep(): void {
    const { files, step } = this;
    const own = this.changes.filter(({ path }) => files.has(path));
    const renames = own.some(({ after }) => !after) ? renamesIn(this.changes) : undefined;
    const moved: { path: string; hunk: LiveHunk<T> }[] = [];
    for (const { path: name } of own) {
      const [file, path] = [files.get(name)!, renames?.get(name) ?? name];
      const [code, blob] = [codeOf(file.blob, name), textFileAt(this.old[step], path)];
      files.delete(name);
      this.touched.add(path);
      const rebased = blob && rebase(file.hunks, code, codeOf(blob, path), step);
      const stuck: LiveHunk<T>[] = [];
      for (const hunk of rebased?.lost ?? file.hunks) {
        const found = this.movedTo(code, hunk);
        if (found) moved.push(found);
        else stuck.push(hunk);
      }
      if (rebased) this.stop(stuck, path);
      files.set(path, rebased ? { ...rebased, blob } : { ...file, hunks: stuck, missingFrom: step });
    }
    for (const { path, hunk } of moved) this.add(path, [hunk]);
  }

  /** The same hunk at the one place where this step has put its lines, or the two that it comes between. */
  private movedTo(old: readonly CodeLine[], hunk: LiveHunk<T>): { path: string; hunk: LiveHunk<T> } | undefined {
    const [lead, { start, end }] = [Number(hunk.start === hunk.end && hunk.start > 0), hunk];
    const sought = textsOf(old.slice(start - lead, end + lead));
    if (wordCountOf(readCode(sought, GUESS)) < 2) return undefined;
    const places = this.changes.flatMap(({ path }) => {
      const [before, lines] = [this.step - 1, this.step].map((at) => textsOf(codeAt(this.old[at], path)));
      const starts = startsOf(trimmed(lines), trimmed(sought));
      const kept = starts.length > 0 ? keptLines(before, lines) : [];
      return starts.filter((at) => kept[at] === undefined).map((at) => ({ path, at, first: lines[at] }));
    });
    if (places.length !== 1) return undefined;
    const [{ path, at, first }] = places;
    const lines = reindented(hunk.lines, sought[0], first);
    return { path, hunk: { ...hunk, start: at + lead, end: at + lead + end - start, lines, mergedAt: this.step } };
  }

  /** Where two edits change the same words, the one that was made in this step stands. */
  private add(path: string, all: readonly LiveHunk<T>[]): void {
    const { step } = this;
    const blob = textFileAt(this.old[step], path)!;
    if (!this.files.has(path)) this.files.set(path, { blob, hunks: [], changed: [], added: [] });
    const [file, code] = [this.files.get(path)!, codeOf(blob, path)];
    const sorted = all.toSorted((a, b) => a.start - b.start || a.end - b.end);
    const hunks = sorted.filter(({ start, end }, i) => start === end || start >= (sorted[i - 1]?.end ?? 0));
    this.touched.add(path);
    file.hunks = meetingsOf(code, file.hunks, hunks).flatMap((meeting) => {
      const { ours, theirs, start, end } = meeting;
      if (ours.length * theirs.length === 0) return [...ours, ...theirs];
      const [base, own] = [[], theirs].map((some) => linesAfter(code, meeting, some));
      const isSameStep = ours.some(({ since }) => since === step) && theirs[0].since === step;
      const merged = mergedLines(code, meeting);
      const isTwoInsertions =
        start === end && merged!.length > Math.max(own.length, linesAfter(code, meeting, ours).length);
      if (merged && !(isSameStep && isTwoInsertions)) return joined([...ours, ...theirs], step, start, [base, merged]);
      if (isSameStep) this.clashes.push({ step, path, owners: [...theirs, ...ours].flatMap(({ owners }) => owners) });
      else this.stop(ours, path);
      return theirs;
    });
  }

  private prove(path: string, file: LiveFile<T>): void {
    const { step, mayBreak } = this;
    const isNew = ({ start, end }: Range, hunks: readonly LiveHunk<T>[]): boolean =>
      hunks.some(({ mergedAt }) => mergedAt === step) ||
      file.changed.some((one) => one.start <= end && one.end >= start);
    const code = codeOf(file.blob, path);
    const earlier = file.hunks.filter(({ since }) => since < step);
    const faults = [...faultsAfter(code, file.hunks, isNew, !!mayBreak), ...displacedBy(code, earlier, file.added)];
    for (const { hunks, reason } of faults.filter((fault) => fault.hunks.length > 0)) {
      const all = hunks.flatMap(({ owners }) => owners);
      if (reason === NEW_SYNTAX_ERROR && all.some((owner) => mayBreak?.(owner))) continue;
      // What is left of an edit that has partly ended ends too.
      const ended = all.filter((owner) => this.stops.get(owner)?.step === step);
      const merged = hunks.flatMap(({ owners, mergedAt }) => (mergedAt === step ? owners : []));
      const blamed = [ended, merged, all].find((some) => some.length > 0)!;
      if (blamed !== ended)
        for (const owner of blamed) if (!this.failures.has(owner)) this.failures.set(owner, { step, path, reason });
      this.keep(path, ({ owners }) => !owners.some((owner) => blamed.includes(owner)));
      return this.prove(path, file);
    }
  }

  private write(): void {
    const { old, trees, step, files, changes } = this;
    // Going on from the step before takes time by what has changed, and not by all that has been edited.
    const goesOn = changes.length < files.size - this.touched.size;
    let tree = goesOn ? applyChanges(trees[step - 1], changes) : old[step];
    for (const path of goesOn ? this.touched : [...files.keys()]) {
      const [file, leaf] = [files.get(path)!, old[step].leaf(path)!];
      if (file.missingFrom === undefined && this.touched.has(path)) {
        this.prove(path, file);
        const text = textWith(file.blob, applyHunks(linesOf(file.blob), file.hunks));
        [file.edited, file.changed, file.added] = [text === file.blob.text ? file.blob : Blob.of(text), [], []];
      }
      if (file.missingFrom === undefined && file.edited !== tree.leaf(path)!.blob)
        tree = tree.set(path, { ...leaf, blob: file.edited! });
      if (file.hunks.length === 0) files.delete(path);
    }
    trees[step] = tree;
  }
}

/** `mayBreak` tells whether an edit breaks the syntax where it comes from too. Without it, no parser is loaded. */
export function spreadEdits<T>(
  trees: readonly Tree[],
  edits: readonly OwnedEdit<T>[],
  mayBreak?: (owner: T) => boolean,
): Spread<T> {
  const failures: Pass<T>['failures'] = new Map();
  for (;;) {
    const remaining = edits.filter(({ owner }) => !failures.has(owner));
    const pass = new Pass(trees, remaining, mayBreak);
    if (pass.failures.size === 0) return { trees: pass.trees, stops: pass.stops, clashes: pass.clashes, failures };
    for (const [owner, failure] of pass.failures) failures.set(owner, failure);
  }
}

/** Takes the change from one text of a file to another, made in `step`, to the steps after it. */
export function spreadChange(trees: readonly Tree[], { step, path }: FileAtStep, from: Blob, to: Blob): Spread<string> {
  const before = trees.with(step, trees[step].set(path, { ...trees[step].leaf(path)!, blob: from }));
  const hunks = fineHunks(linesOf(from), linesOf(to));
  const breaks = (): boolean => faultsAfter(codeOf(from, path), hunks, () => true, true).length > 0;
  const spread = spreadEdits(before, [{ step, path, hunks, owner: path }], breaks);
  return { ...spread, trees: spread.trees.with(step, trees[step]) };
}
