import type { Edit, InsertionPoint } from '../../../editing/edit.js';
import type { Spelling } from '../../../editing/spelling.js';
import { commits, nameOfUnit, type Unit } from '../../../guide/shell/units.js';
import { withoutSignOff } from '../../../model/authorship.js';
import { changesBetween } from '../../../model/changes.js';
import { changesOf } from '../../../model/step.js';
import type { Target } from '../../../model/target.js';
import { sameLeaf } from '../../../model/tree.js';
import { spaced } from '../../../text/lines.js';
import { writesIn } from '../../merge/split-points.js';
import type { Trace } from '../../replay/machine.js';
import { blockOf, namesBranch, namesStep } from '../../replay/program.js';
import { authorWords, commitWords, quotingIn, removal, reworded } from '../new-text/git-words.js';
import { writeChanges } from '../new-text/new-changes.js';
import { commitsTo, newMarker, waysToStage } from '../new-text/new-marker.js';
import type { Context } from './context.js';
import { fitBlock } from './fit-block.js';
import { fitCommand } from './fit-command.js';
import type { Item } from './segments.js';
import type { Trial } from './trial.js';

export interface Fitted {
  readonly trial: Trial;
  readonly edits: readonly Edit[];
  /** The paths that the guide's own blocks and commands did not get right. */
  readonly missed: readonly string[];
  /** The command that ends the step, where the guide had one. */
  readonly commit?: Unit;
}

function isStaging({ action }: Item): boolean {
  return action.kind === 'unit' && /^git (add|stage)$/.test(nameOfUnit(action));
}

/** One try at making a step's actions give its target, without the commands in `dropped`. */
class Attempt {
  private readonly edits: Edit[] = [];
  private readonly steps: number;
  private readonly commit?: Unit;

  constructor(
    private readonly context: Context,
    private readonly trial: Trial,
    private readonly items: readonly Item[],
    private readonly target: Target,
    private readonly dropped: ReadonlySet<Item>,
  ) {
    this.steps = trial.machine.steps + 1;
    const last = items.at(-1)?.action;
    this.commit = last?.kind === 'unit' && commits(last) ? last : undefined;
  }

  run(): Fitted | undefined {
    const { commit, trial, target, items } = this;
    const body = commit ? items.slice(0, -1) : items;
    // New blocks go ahead of the commands that stage and commit.
    let split = commit ? body.findLastIndex((item) => !isStaging(item)) + 1 : body.length;
    while (commit && split > 0 && blockOf(body[split - 1].action) === blockOf(items[split].action)) split--;
    this.edits.push(...this.fit(trial, body.slice(0, split)));
    const tail = body.slice(split);

    const rehearsal = trial.fork();
    const tailEdits = this.fit(rehearsal, tail);
    const onDisk = rehearsal.machine.project;
    if (commit) rehearsal.attempt(commit);
    else rehearsal.commitAll('rehearsal');
    if (commit && commitsTo(rehearsal, [], target, this.steps))
      return { trial: rehearsal, edits: [...this.edits, ...tailEdits], missed: [], commit };
    const wrong = changesBetween(rehearsal.machine.head, target.tree);
    // A new marker can leave a file out, where the guide's own cannot.
    const changed = new Set((commit || this.context.byHeadings ? wrong : changesOf(target)).map(({ path }) => path));
    const missed = wrong.filter(
      ({ path }) => changed.has(path) && !sameLeaf(onDisk.leaf(path), target.tree.leaf(path)),
    );

    const point = this.gapFor(commit && items[split]);
    const spelling = this.context.spellingIn(point.file);
    const { lines, assets } = writeChanges(spelling, trial, target.tree, missed);
    this.edits.push(...this.fit(trial, tail), ...assets);
    const marker = this.endStep(spelling);
    if (lines.length + (marker?.length ?? 0) > 0)
      this.edits.push({ kind: 'insert', point, lines: spaced([lines, marker ?? []]) });
    return marker && { trial, edits: this.edits, missed: (commit ? missed : wrong).map(({ path }) => path), commit };
  }

  /** The lines of a new marker, or none where the guide ends the step itself. Undefined where nothing gives the target. */
  private endStep(spelling: Spelling): string[] | undefined {
    if (!this.commit && !this.context.byHeadings) return newMarker(spelling, this.trial, this.target);
    const isEnded = this.commit ? this.commitAs(this.commit) : this.endSection();
    return isEnded ? [] : undefined;
  }

  private gapFor(next: Item | undefined): InsertionPoint {
    const { points } = this.context;
    const last = this.items.findLast(({ action }) => blockOf(action));
    return next ? points.before(blockOf(next.action)!) : last ? points.after(blockOf(last.action)!) : points.end;
  }

  private fit(trial: Trial, items: readonly Item[]): Edit[] {
    return items.flatMap((item, i): Edit[] => {
      const { action } = item;
      if (action.kind === 'section-end') return [];
      if (action.kind === 'file') return fitBlock(this.context, trial, item, action, item.aim ?? this.target);
      if (nameOfUnit(action) === 'git tag') return [];
      if (this.dropped.has(item)) return [removal(action)];
      if (this.commit && this.namesSquashedStep(item))
        return [removal(action), { kind: 'beside', unit: this.commit, side: 'after', text: action.text }];
      const next = isStaging(item) ? items.slice(i).find((other) => !isStaging(other)) : item;
      return next && this.endsStepEarly(trial, items.slice(i, items.indexOf(next) + 1))
        ? [removal(action)]
        : fitCommand(this.context, trial, item, action, item.aim ?? this.target);
    });
  }

  /** Whether this `git branch` names a step that is now part of this one. A branch that the guide works on stays. */
  private namesSquashedStep(item: Item): boolean {
    const { traces, steps, branches } = this.context.history;
    const { action } = item;
    if (action.kind !== 'unit' || !namesBranch(action)) return false;
    const before = this.items.slice(0, this.items.indexOf(item)).findLast((other) => !namesStep(other.action));
    const named = branches.find(
      ({ name, step }) => action.commands[0].at(-1) === name && steps[step].end - 1 === before?.index,
    );
    const uses = ({ action: other }: Trace): boolean =>
      other !== action &&
      other.kind === 'unit' &&
      /^git (checkout|switch|merge|branch|tag)$/.test(nameOfUnit(other)) &&
      other.commands[0].includes(named!.name);
    return named !== undefined && !traces.some(uses);
  }

  /** Whether these are a commit and its staging in the middle of the step, as a squash leaves them. */
  private endsStepEarly(trial: Trial, run: readonly Item[]): boolean {
    const { action, index } = run.at(-1)!;
    if (action.kind !== 'unit' || !commits(action)) return false;
    if (this.context.history.steps.some(({ end }) => end === index + 1)) return true;
    const fork = trial.fork();
    for (const item of run) fork.attempt(item.action);
    return fork.machine.steps > trial.machine.steps && !this.commit?.text.includes('--amend');
  }

  private endSection(): boolean {
    const last = this.items.at(-1)?.action;
    const { trial } = this;
    return last?.kind === 'section-end' && trial.attempt(last) && commitsTo(trial, [], this.target, this.steps);
  }

  /** Keeps the guide's commit command, with as little added as gives the target. */
  private commitAs(commit: Unit): boolean {
    const { trial, target, steps } = this;
    const asItIs = trial.fork();
    if (asItIs.attempt(commit) && commitsTo(asItIs, [], target, steps)) {
      trial.machine = asItIs.machine;
      return true;
    }
    const isEmpty = target.tree.id === trial.machine.head.id && trial.machine.steps < steps;
    const quoting = quotingIn(commit);
    const said = trial.fork();
    const keepsMessage = said.attempt(`${commit.text} --allow-empty`) && said.machine.headMessage === target.message;
    // With -s, the command adds the last line itself.
    const messages = [...new Set([withoutSignOff(target.message), target.message])];
    const owns = keepsMessage ? [commit.text] : messages.map((message) => reworded(commit, message));
    const texts = [
      ...owns.map((own) => (isEmpty && !own.includes('--allow-empty ') ? `${own} --allow-empty` : own)),
      commitWords(
        `git commit${trial.machine.steps < steps ? '' : ' --amend'}${authorWords(commit)} -m`,
        target.message,
        isEmpty,
        quoting,
      ),
    ];
    for (const text of texts) {
      for (const stage of [[], ...waysToStage(trial, target, quoting, true)]) {
        if (!commitsTo(trial, [...stage, text], target, steps)) continue;
        this.edits.push(...stage.map((added): Edit => ({ kind: 'beside', unit: commit, side: 'before', text: added })));
        if (text !== commit.text) this.edits.push({ kind: 'unit', unit: commit, text });
        return true;
      }
    }
    return false;
  }
}

/** Edits a step's blocks and commands so that they give its target. A command goes only where that helps. */
export function fitStep(context: Context, trial: Trial, items: readonly Item[], target: Target): Fitted | undefined {
  context.expected.learnRenames(target);
  const attempt = (dropped: ReadonlySet<Item>): Fitted | undefined =>
    new Attempt(context, trial.fork(), items, target, dropped).run();
  let dropped = new Set<Item>();
  let best = attempt(dropped);
  if (best?.missed.length === 0) return best;
  const suspects = items.filter(
    ({ action, old }) =>
      action.kind === 'unit' &&
      old.records.length === 0 &&
      !commits(action) &&
      (old.before !== old.after || /^git (rm|update-index)/.test(action.text) || /--chmod/.test(action.text)),
  );
  for (const item of suspects) {
    const written = writesIn(context.history, { start: item.index, end: item.index + 1 });
    if (best && written.length > 0 && !written.some(({ path }) => best!.missed.includes(path))) continue;
    const without = new Set([...dropped, item]);
    const other = attempt(without);
    if (other && other.missed.length < (best?.missed.length ?? Infinity)) [best, dropped] = [other, without];
  }
  return best ?? attempt(new Set(suspects));
}
