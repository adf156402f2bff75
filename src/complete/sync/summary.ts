import type { GuideFile } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import type { Notice } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import { placeFinder } from '../../project/edited-files.js';
import type { StepChange } from '../../project/results/sync.js';
import { writerOf } from '../replay/history.js';
import { placeOf } from '../replay/program.js';
import type { Rewritten } from '../rewrite/rewrite.js';
import type { Reconciled } from './reconcile.js';

/** `original` and `final` are the guide's files before and after the sync. */
export function changesIn(
  original: readonly GuideFile[],
  { history: old, targets }: Reconciled,
  { history, proven, edited, moved, transfers }: Rewritten,
  final: readonly GuideFile[],
): StepChange[] {
  const [findPlace, shift] = [placeFinder(original, final), placeFinder(proven, final)];
  const endingAt = new Map(old.steps.map((step) => [step.end, step]));
  const taken = new Set<unknown>();
  const changes = targets.flatMap((target, i): StepChange[] => {
    const { range } = target;
    const sources = range
      ? old.traces.slice(range.start, range.end).flatMap((_, n) => endingAt.get(range.start + n + 1) ?? [])
      : [];
    for (const { to, isStep, range: from } of transfers)
      if (to === target && isStep) sources.push(endingAt.get(from.end)!);
    for (const source of sources) taken.add(source);
    const [own, isEdited] = [range && endingAt.get(range.end), edited.has(target)];
    const isMarked =
      range &&
      (!own ||
        (old.traces[range.end - 1].action.kind === 'section-end' &&
          history.traces.at(-1)?.action.kind !== 'section-end'));
    const keepsFiles = own?.tree.id === target.tree.id;
    const kinds = {
      added: !range,
      moved: moved.has(target),
      marked: isMarked,
      squashed: sources.length > 1,
      reworded: keepsFiles && own.message !== target.message,
      updated: isEdited,
    };
    const kind = Object.entries(kinds).find(([, applies]) => applies)?.[0] as StepChange['kind'] | undefined;
    if (!kind) return [];
    const reviewProse = kind === 'moved' || (kind !== 'marked' && !keepsFiles);
    return [{ kind, subject: subjectOf(target), place: shift(history.steps[i].opening), reviewProse }];
  });
  const dropped = old.steps.filter((step) => !taken.has(step));
  return [
    ...changes,
    ...dropped.map((step): StepChange => ({
      kind: 'dropped',
      subject: subjectOf(step),
      place: findPlace(step.opening),
      reviewProse: true,
    })),
  ];
}

/** Each conflict, at its first marker. */
export function conflictsIn({ targets, conflicts: all }: Reconciled, { files, proven, history }: Rewritten): Notice[] {
  const markers = files.flatMap((file) =>
    file.lines.flatMap((line, at) => (/^[\s>]*<{7} guide$/.test(line) ? [placeIn(file, at)] : [])),
  );
  const shift = placeFinder(proven, files);
  const starts = targets.flatMap(({ conflicts }, i) =>
    conflicts.map(({ path }) => {
      const step = history.steps[i];
      return shift(placeOf((writerOf(history, step, path, step.start) ?? history.traces[step.start]).action));
    }),
  );
  return starts.map(({ file, line }, i) => ({
    message: all[i].message,
    place: markers.find((marker) => marker.file === file && marker.line! >= line!) ?? markers[0],
  }));
}
