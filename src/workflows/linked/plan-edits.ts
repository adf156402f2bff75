import { type BlockState, isEditedInGuide } from '../../link/block-state.js';
import type { FileEdit } from '../../link/carry/into-file.js';
import { carryFix, carryRenames, type Fix, textBefore } from '../../link/fixes.js';
import type { LinkState } from '../../link/state.js';
import { type Revision, type StepEdit, Timeline } from '../../link/timeline.js';
import { changesBetween } from '../../model/changes.js';
import { groupBy } from '../../model/groups.js';
import { type Notice, type Place, Refusal } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import { applyHunks, type Hunk, unifiedDiff } from '../../text/line-diff.js';
import { sameLines } from '../../text/lines.js';
import { fineHunks, mergeLines } from '../../code/word-merge.js';
import { bracketDepthOf, readCode, wordsIn } from '../../code/tokens.js';
import { type LinkedProject, stepName } from './project.js';

/** An edit that a build of a linked guide took to the repo. */
export interface CarriedEdit {
  /** The block that it came from. Absent for a fix that `carry` took from another step. */
  readonly place?: Place;
  readonly path: string;
  /** The first step that it changes, counted from 1. */
  readonly step: number;
  readonly diff: string;
}

/** Each changed line goes to the step that wrote it, and each new line to the block's own step. */
function placeEdit(timeline: Timeline, { step, path, start, end, lines, earliest }: FileEdit): StepEdit[] {
  const file = timeline.linesAt(step, path)!;
  const hunks = fineHunks(file.slice(start, end), lines).map((hunk) => ({
    ...hunk,
    start: hunk.start + start,
    end: hunk.end + start,
  }));
  const oldLines = (hunk: Hunk): string[] => file.slice(hunk.start, hunk.end);
  const wordsOf = (some: readonly string[]): string[] => wordsIn(readCode(some));
  // A line that gains a name goes back no further than the other lines that have that name.
  const others = new Set(
    wordsOf(
      applyHunks(
        file,
        hunks.map((hunk) => (hunk.start === hunk.end ? hunk : { ...hunk, lines: [] })),
      ),
    ),
  );
  const needsOf = (hunk: Hunk): string[] =>
    wordsOf(hunk.lines).filter(
      (word) => others.has(word) && !/^\d/.test(word) && !wordsOf(oldLines(hunk)).includes(word),
    );
  // Brackets that open on one line and close on another arrive in one step, and so do new lines and what makes room for them.
  const staysTogether = hunks.some(
    (hunk) => bracketDepthOf(readCode(hunk.lines)) !== bracketDepthOf(readCode(oldLines(hunk))),
  );
  const addsLines = hunks.some((hunk) => hunk.start === hunk.end);
  const makesRoom = (hunk: Hunk): boolean =>
    addsLines && (hunk.lines.length === 0 || sameLines(wordsOf(hunk.lines), wordsOf(oldLines(hunk))));
  return hunks.flatMap((hunk) =>
    staysTogether || hunk.start === hunk.end || makesRoom(hunk)
      ? { step, path, hunks: [hunk] }
      : timeline.origin(step, path, hunk, Math.min(earliest, step), needsOf(hunk)),
  );
}

interface BlockStepEdit extends StepEdit {
  readonly place: Place;
}

/** Plans the new trees of the steps, as the guide shows them. */
export class EditPlan {
  readonly edits: CarriedEdit[] = [];
  readonly warnings: Notice[] = [];
  readonly timeline: Timeline;

  constructor(
    private readonly linked: LinkedProject,
    private readonly state: LinkState,
    fixes: readonly Fix[],
    carriesFolds: boolean,
  ) {
    this.timeline = new Timeline(state.steps.map(({ tree }) => tree));
    const placed = state.blocks.filter(isEditedInGuide).flatMap((one) => this.place(one));
    const groups = [...groupBy(placed, ({ step, path, latest }) => `${step} ${latest} ${path}`).values()];
    // Later steps go first, so that a block's own edit stands where an earlier block's edit meets it.
    const revisions = groups.sort(([a], [b]) => b.step - a.step).map((own) => ({ own, revision: this.joined(own) }));
    if (carriesFolds) this.noteFolds();
    this.carryFixes(fixes);
    for (const { own, revision } of revisions) {
      if (!this.timeline.apply(revision))
        throw disagreement(
          own[0],
          placed.filter(({ step, path }) => step === revision.step && path === revision.path),
        );
      this.note(own[0].place, revision, this.timeline.spread(revision, own[0].latest));
    }
    this.edits.sort((a, b) => a.step - b.step);
  }

  private place(one: BlockState): BlockStepEdit[] {
    const [{ place }, { path }, { edits, missed, showsLess }] = [
      one.block,
      one.link!.pieces[0],
      this.state.editOf(one),
    ];
    if (missed)
      this.warnings.push({
        place,
        message: `a part of this block's edit has no place in ${path}, and was not carried`,
        hint: 'The block differed from the file there. Make that change in the repo yourself; check --strict shows what differs.',
      });
    if (showsLess)
      this.warnings.push({
        place,
        message: `this block now shows fewer lines at its edge, which deletes nothing in ${path}`,
        hint: 'To delete that code, do so in the repo.',
      });
    return edits.flatMap((edit) =>
      placeEdit(this.timeline, edit).map((placed) => ({ ...placed, place, latest: placed.latest ?? edit.latest })),
    );
  }

  /** Several blocks may show the same lines. Their edits must agree. */
  private joined(own: readonly BlockStepEdit[]): Revision {
    const { step, path, from } = this.timeline.revisionOf(own[0]);
    const to = [...groupBy(own, ({ place }) => place).values()].reduce((merged, edits) => {
      const hunks = edits.flatMap((edit) => edit.hunks).sort((a, b) => a.start - b.start || a.end - b.end);
      const distinct = hunks.filter(({ start, end }, i) => start === end || start >= (hunks[i - 1]?.end ?? 0));
      return mergeLines(from, merged, applyHunks(from, distinct), ({ base }) => {
        const touches = (edit: StepEdit): boolean =>
          edit.hunks.some(({ start }) => base.length === 0 || base.includes(from[start]));
        throw disagreement(edits[0], own.filter(touches));
      });
    }, from);
    return { step, path, from, to };
  }

  /** The planned trees have the folded corrections from the start. Each file's first is reported. */
  private noteFolds(): void {
    const real = new Timeline(this.state.sourceSteps.map(({ tree }) => tree));
    for (const step of this.state.uncorrectedSteps)
      for (const { path } of changesBetween(real.trees[step], this.timeline.trees[step])) {
        if (this.edits.some((edit) => edit.path === path)) continue;
        const [from, to] = [real, this.timeline].map((timeline) => timeline.linesAt(step, path) ?? []);
        this.note(undefined, { step, path, from, to }, undefined);
      }
  }

  private carryFixes(fixes: readonly Fix[]): void {
    const { timeline, linked } = this;
    const real = linked.source.steps.map(({ tree }) => tree);
    for (const fix of carryRenames(timeline, fixes, real, linked.findBlob)) {
      const { step, path, was } = fix;
      const before = textBefore(fix, real, linked.findBlob);
      if (was !== undefined && !before)
        throw new Refusal(
          `${path} has changed in ${stepName(this.state.steps, step)}, but nothing holds its former text, so the fix cannot be told`,
          {
            hint: `Make the fix in the later steps yourself. Then run ${linked.project.settings.commandLine('link')}`,
          },
        );
      const from = timeline.linesAt(step + 1, path) ?? [];
      const stop = carryFix(timeline, real[step], fix, before);
      this.note(undefined, { step: step + 1, path, from, to: timeline.linesAt(step + 1, path) ?? [] }, stop);
    }
  }

  private note(place: Place | undefined, { step, path, from, to }: Revision, stop: number | undefined): void {
    const diff = unifiedDiff(from, to, 0).join('\n');
    this.edits.push({ place, path, step: step + 1, diff });
    if (stop !== undefined)
      this.warnings.push({
        place,
        message: `${stepName(this.state.steps, stop)} rewrites or removes edited lines of ${path}, so their edit ends before it`,
        hint: 'If that step needs the edit too, make it there.',
      });
  }
}

function disagreement({ place, path }: BlockStepEdit, others: readonly BlockStepEdit[]): Refusal {
  const places = [...new Set(others.map((other) => other.place))].filter((other) => other !== place);
  return new Refusal(
    `this block and another change the same words of ${path} in different ways, so nothing was written`,
    {
      place,
      related: places.slice(0, 3).map((other) => ({ place: other, message: 'the other edit' })),
      hint: 'Make the two agree, or undo one of them.',
    },
  );
}

/** The repo's own trees with the edits. They differ from the planned ones where a folded commit is still to come. */
export function realTrees({ steps, sourceSteps }: LinkState, planned: readonly Tree[]): Tree[] {
  const [shown, edited, real] = [steps.map(({ tree }) => tree), planned, sourceSteps.map(({ tree }) => tree)].map(
    (trees) => new Timeline(trees),
  );
  return sourceSteps.map(({ tree }, step) => {
    if (tree === steps[step].tree) return planned[step];
    for (const { path } of changesBetween(steps[step].tree, planned[step])) {
      const [from, to] = [shown, edited].map((timeline) => timeline.linesAt(step, path));
      if (from && to && real.linesAt(step, path)) real.apply({ step, path, from, to });
    }
    return real.trees[step];
  });
}
