import { depthOf } from '../../code/brackets.js';
import { codeAt, realPathOf } from '../../code/file-text.js';
import { readCode, wordsIn } from '../../code/tokens.js';
import { fineHunks, mergeLines, shifted } from '../../code/word-merge.js';
import { changesBetween } from '../../model/changes.js';
import { groupBy } from '../../model/groups.js';
import type { SourceStep } from '../../model/link.js';
import { type Notice, type Place, Refusal } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import type { CarriedEdit } from '../../project/results/build.js';
import { applyHunks, type Hunk, unifiedDiff } from '../../text/line-diff.js';
import { sameLines } from '../../text/lines.js';
import { type BlockState, isEditedInGuide } from '../block-state.js';
import type { BlockEdit, FileEdit } from '../carry/into-file.js';
import { differencesOf } from '../differences.js';
import { carryFix, carryRenames, type Fix, textBefore } from '../fixes.js';
import { changeOf } from '../prove/block.js';
import { faultsAfter } from '../prove/syntax.js';
import { type FileAtStep, type OwnedEdit, type Spread, spreadEdits } from '../spread/spread.js';
import type { LinkState } from '../state.js';
import { linkAtTip } from '../strict.js';
import { type StepEdit, Timeline } from '../timeline.js';
import { carriedPlaces, halfRenamed, leftOutOf, notCarried, tieCarried } from './left-out.js';
import { type LinkedProject, stepName } from './project.js';

/** Each changed line goes to the step that wrote it, and each new line to the block's own step. */
function placeEdit(timeline: Timeline, { step, path, start, end, lines, earliest, latest }: FileEdit): StepEdit[] {
  const [file, code] = [timeline.linesAt(step, path)!, codeAt(timeline.trees[step], path)];
  const hunks = shifted(fineHunks(file.slice(start, end), lines), start);
  const oldCode = (hunk: Hunk): typeof code => code.slice(hunk.start, hunk.end);
  const newCode = (hunk: Hunk): typeof code => readCode(hunk.lines, code[hunk.start]?.mode ?? code.at(-1)!.next);
  // A line that gains a name goes back no further than the other lines that have that name.
  const hasWord = (word: string): boolean =>
    hunks.some((hunk) => hunk.start === hunk.end && wordsIn(newCode(hunk)).includes(word)) ||
    code.some(
      (line, at) =>
        line.text.includes(word) &&
        wordsIn([line]).includes(word) &&
        !hunks.some((hunk) => hunk.start <= at && at < hunk.end),
    );
  const needsOf = (hunk: Hunk): string[] =>
    wordsIn(newCode(hunk)).filter(
      (word) => !/^\d/.test(word) && !wordsIn(oldCode(hunk)).includes(word) && hasWord(word),
    );
  // Brackets that open on one line and close on another arrive in one step, and so do new lines and what makes room for them.
  const staysTogether = hunks.some((hunk) => depthOf(newCode(hunk)).change !== depthOf(oldCode(hunk)).change);
  const addsLines = hunks.some((hunk) => hunk.start === hunk.end);
  const makesRoom = (hunk: Hunk): boolean =>
    addsLines && (hunk.lines.length === 0 || sameLines(wordsIn(newCode(hunk)), wordsIn(oldCode(hunk))));
  return hunks
    .flatMap((hunk): StepEdit | StepEdit[] =>
      staysTogether || hunk.start === hunk.end || makesRoom(hunk)
        ? { step, path, hunks: [hunk] }
        : timeline.origin(step, path, hunk, Math.min(earliest, step), needsOf(hunk)),
    )
    .map((edit) => ({ ...edit, latest: edit.latest ?? latest }));
}

/** Plans the new trees of the steps, as the guide shows them. */
export class EditPlan {
  readonly edits: CarriedEdit[] = [];
  readonly warnings: Notice[] = [];
  /** The edits that were refused, of blocks that agreed with the repo, and the fixes that were. */
  readonly unresolved: Notice[] = [];
  /** The blocks whose edit was refused. */
  readonly refused = new Set<BlockState>();
  /** For each edited block, or each place of a tie. */
  readonly blockEdits = new Map<BlockState, BlockEdit>();
  readonly refusedFixes: Fix[] = [];
  readonly trees: Tree[];
  private readonly steps: readonly SourceStep[];
  private readonly timeline: Timeline;

  constructor(
    private readonly linked: LinkedProject,
    private readonly state: LinkState,
    fixes: readonly Fix[],
    carriesFolds: boolean,
    private readonly tip?: SourceStep,
  ) {
    this.steps = tip ? [...state.steps, tip] : state.steps;
    this.timeline = new Timeline(this.steps.map(({ tree }) => tree));
    const fixed = new Timeline(this.timeline.trees);
    if (carriesFolds) this.noteFolds();
    this.carryFixes(fixes, fixed);
    const placed = state.blocks.flatMap((one) => this.place(one)).map((edit) => this.rebased(edit, fixed));
    const mayBreak = (one: BlockState): boolean => this.blockEdits.get(carriedPlaces(one, state)[0])!.breaksSyntax();
    const spread = spreadEdits(fixed.trees, placed, mayBreak);
    if (spread.clashes.length > 0) throw disagreement(spread.clashes[0]);
    for (const [one, own] of groupBy(placed, ({ owner }) => owner)) this.noteBlock(one, own, spread, fixed);
    for (const one of state.blocks.filter((other) => !this.refused.has(other)))
      for (const place of carriedPlaces(one, state).slice(0, 1))
        this.warnings.push(...leftOutOf(place, this.blockEdits.get(place)!), ...halfRenamed(place, spread.trees));
    this.trees = spread.trees;
    this.edits.sort((a, b) => a.step - b.step);
  }

  private place(one: BlockState): OwnedEdit<BlockState>[] {
    const places = carriedPlaces(one, this.state);
    if (places.length === 0) this.warnings.push(...notCarried(one));
    for (const place of places) {
      const link = (this.tip && linkAtTip(place.block, place.link!, this.steps)) ?? place.link;
      this.blockEdits.set(place, this.state.editOf({ ...place, link }, undefined, this.steps));
    }
    const failed = places.find((place) => this.blockEdits.get(place)!.failure !== undefined);
    if (failed) this.refuse(one, failed.link!.pieces[0].path, this.blockEdits.get(failed)!.failure!);
    return (failed ? [] : places)
      .flatMap((place) => this.blockEdits.get(place)!.edits)
      .flatMap((edit) => placeEdit(this.timeline, edit))
      .map((edit) => ({ ...edit, owner: one }));
  }

  private refuse(one: BlockState, where: string, reason: string): void {
    const [{ block, link }] = carriedPlaces(one, this.state);
    const { commandLine } = this.linked.project.settings;
    const isSame = isEditedInGuide(one) && differencesOf(block, link!, this.state.steps).length === 0;
    this.refused.add(one);
    (isSame ? this.unresolved : this.warnings).push({
      place: block.place,
      message: `this block's edit was not carried to ${where}, because ${reason}`,
      detail: changeOf([[link!.text, block.lines]]),
      hint: `Correct the block. Or make the change in the repo yourself, and run ${commandLine('sync')}. To let the two differ, run ${commandLine('link')}`,
    });
  }

  /** The edit, against a file that a carried fix has changed. */
  private rebased(edit: OwnedEdit<BlockState>, fixed: Timeline): OwnedEdit<BlockState> {
    const [from, now] = [this.timeline, fixed].map((timeline) => timeline.linesAt(edit.step, edit.path));
    if (from === now) return edit;
    const clash = (): never => {
      throw disagreement({ ...edit, owners: [edit.owner] });
    };
    return { ...edit, hunks: fineHunks(now ?? clash(), mergeLines(from!, applyHunks(from!, edit.hunks), now!, clash)) };
  }

  private noteBlock(
    one: BlockState,
    own: readonly StepEdit[],
    { failures, stops }: Spread<BlockState>,
    before: Timeline,
  ): void {
    const [{ place }, failure] = [one.block, failures.get(one)];
    if (failure) return this.refuse(one, `${failure.path} at ${stepName(this.steps, failure.step)}`, failure.reason);
    for (const same of groupBy(own, ({ step, path }) => `${step} ${path}`).values()) {
      const [{ step, path }] = same;
      const hunks = same.flatMap((edit) => edit.hunks).sort((a, b) => a.start - b.start || a.end - b.end);
      const from = before.linesAt(step, path)!;
      this.note({ step, path }, from, applyHunks(from, hunks), place);
    }
    if (one.places) this.warnings.push(tieCarried(one));
    this.noteStop(place, stops.get(one));
  }

  /** The planned trees have the folded corrections from the start. Each version is proved, and each file's first is reported. */
  private noteFolds(): void {
    const real = new Timeline(this.state.sourceSteps.map(({ tree }) => tree));
    const proved = new Set<string>();
    for (const step of this.state.uncorrectedSteps)
      for (const { path, before, after } of changesBetween(real.trees[step], this.timeline.trees[step])) {
        if (proved.has(`${before?.blob.id} ${after?.blob.id}`)) continue;
        proved.add(`${before?.blob.id} ${after?.blob.id}`);
        const [from, to] = [real, this.timeline].map((timeline) => timeline.linesAt(step, path) ?? []);
        const [fault] = after ? faultsAfter(codeAt(real.trees[step], path), fineHunks(from, to), () => true, true) : [];
        if (fault)
          throw new Refusal(
            `${path} at ${stepName(this.state.steps, step)} cannot take a folded correction, because ${fault.reason}, so nothing was written`,
            { detail: changeOf([[from, to]]), hint: 'Correct that step in the repo yourself, or leave --carry out.' },
          );
        if (this.edits.every((edit) => edit.path !== path)) this.note({ step, path }, from, to);
      }
  }

  private carryFixes(fixes: readonly Fix[], timeline: Timeline): void {
    const { linked, state } = this;
    const real = linked.source.steps.map(({ tree }) => tree);
    const hint = `Make the fix in the later steps yourself. Then run ${linked.project.settings.commandLine('link')}`;
    for (const fix of carryRenames(timeline.trees, fixes, real, linked.findBlob)) {
      const { step, path, was } = fix;
      const before = textBefore(fix, real, linked.findBlob);
      if (was !== undefined && !before)
        throw new Refusal(
          `${path} has changed in ${stepName(state.steps, step)}, but nothing holds its former text, so the fix cannot be told`,
          { hint },
        );
      const from = timeline.linesAt(step + 1, path) ?? [];
      const stop = carryFix(timeline.trees, real[step], fix, before);
      if (stop?.reason === undefined) {
        this.note({ step: step + 1, path }, from, timeline.linesAt(step + 1, path) ?? []);
        this.noteStop(undefined, stop && { ...stop, path });
        continue;
      }
      this.refusedFixes.push(fix);
      const message = `the fix of ${path} in ${stepName(state.steps, step)} was not carried, because in ${stepName(state.steps, stop.step)} ${stop.reason}`;
      this.unresolved.push({ message, hint });
    }
  }

  private note({ step, path }: FileAtStep, from: readonly string[], to: readonly string[], place?: Place): void {
    const diff = unifiedDiff(from, to, 0).join('\n');
    this.edits.push({
      place,
      path: realPathOf({ step, path }, this.steps),
      step: Math.min(step + 1, this.state.steps.length),
      diff,
    });
  }

  private noteStop(place: Place | undefined, stop: { step: number; path: string } | undefined): void {
    if (stop)
      this.warnings.push({
        place,
        message: `${stepName(this.steps, stop.step)} rewrites or removes edited lines of ${stop.path}, so their edit ends before it`,
        hint: 'If that step needs the edit too, make it there.',
      });
  }
}

function disagreement({ path, owners }: Spread<BlockState>['clashes'][number]): Refusal {
  const [place, ...others] = new Set(owners.map(({ block }) => block.place));
  return new Refusal(
    `this block and another change the same words of ${path} in different ways, so nothing was written`,
    {
      place,
      related: others.slice(0, 3).map((other) => ({ place: other, message: 'the other edit' })),
      hint: 'Make the two agree, or undo one of them.',
    },
  );
}

/** The repo's own trees with the edits. They differ from the planned ones where a folded commit is still to come. */
export function realTrees({ steps, sourceSteps }: LinkState, planned: readonly Tree[]): Tree[] {
  const [shown, edited, real] = [steps.map(({ tree }) => tree), planned, sourceSteps.map(({ tree }) => tree)].map(
    (trees) => new Timeline(trees),
  );
  return planned.map((tree, step) => {
    if (sourceSteps[step]?.tree === steps[step]?.tree) return tree;
    for (const { path } of changesBetween(steps[step].tree, planned[step])) {
      const [from, to, now] = [shown, edited, real].map((timeline) => timeline.linesAt(step, path));
      if (!from || !to || !now) continue;
      const merged = mergeLines(from, to, now, ({ theirs }) => theirs);
      real.write(step, path, merged);
    }
    return real.trees[step];
  });
}
