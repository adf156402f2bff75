import { applyEdits } from '../../../editing/apply-edits.js';
import { editedCommand } from '../../../editing/command-edits.js';
import type { Edit } from '../../../editing/edit.js';
import { flagsFor } from '../../../editing/new-block.js';
import { plainFrame } from '../../../editing/new-frame.js';
import { numberedRowsOf } from '../../../forms/index.js';
import { nameOfUnit, type Unit } from '../../../guide/shell/units.js';
import { withSiteMarks } from '../../../guide/site-marks.js';
import { Blob } from '../../../model/blob.js';
import type { GuideFile } from '../../../model/format.js';
import type { Guide } from '../../../model/guide.js';
import { Refusal } from '../../../model/problem.js';
import type { Target, TextConflict } from '../../../model/target.js';
import { drawConflict } from '../../../text/conflict-markers.js';
import { keptLines } from '../../../text/line-diff.js';
import { openText } from '../../../text/lines.js';
import { quoteWord } from '../../../text/shell/quote.js';
import { type GuideStep, type History, writerOf } from '../../replay/history.js';
import { projectIn } from '../../replay/machine.js';
import { blockOf } from '../../replay/program.js';
import type { Surroundings } from '../plan/context.js';
import { replaced, rewritten } from '../plan/fit-command.js';
import { bodyEdits, refitBody } from '../plan/refit.js';
import {} from '../plan/segments.js';

/** The new text of a heredoc, in which each line that stays keeps its variables. */
function withOwnSpelling(source: string, text: string, oldOutput: string, newOutput: string): string {
  const [written, fresh, before, after] = [source, text, oldOutput, newOutput].map((one) => one.split('\n'));
  if (written.length !== before.length || fresh.length !== after.length) return text;
  return keptLines(before, after)
    .map((at, i) => (at === undefined ? fresh[i] : written[at]))
    .join('\n');
}

/** In a heredoc, or around an `echo`. */
function drawInCommand(
  unit: Unit,
  before: string,
  guideText: string,
  repoText: string,
  commit: string,
): Edit | undefined {
  const { block, node } = unit;
  const mayAppend = !unit.text.includes('>>') || repoText.startsWith(before);
  const body =
    node?.type === 'Command' && !block.isMarker && mayAppend ? rewritten(unit, node, before, repoText) : undefined;
  if (!body) return undefined;
  const { file, prefix } = block.frame;
  const source = unit.text.slice(body.pos - unit.start, body.end - unit.start);
  const [old, now] = [guideText, repoText].map((all) => (unit.text.includes('>>') ? all.slice(before.length) : all));
  const text = withOwnSpelling(source, body.text, old, now);
  const sides = [
    file.lines.slice(block.source.start, block.source.end),
    editedCommand(block, [{ kind: 'unit', unit, text: replaced(unit, [{ ...body, text }]) }]),
  ];
  const lines = drawConflict(sides[0], sides[1], commit).map((line) =>
    sides.some((side) => side.includes(line)) ? line : prefix + line,
  );
  return lines.length > sides[0].length ? { kind: 'source', block, lines } : undefined;
}

/** Where the guide's side changes nothing, the step's commands may not stage the file that the resolution will change. */
function stagingOf({ traces }: History, { start, end }: GuideStep, path: string): Edit[] {
  const unitsIn = (from: number): Unit[] =>
    traces.slice(from, end).flatMap(({ action }) => (action.kind === 'unit' ? [action] : []));
  const last = traces[end - 1].action;
  const stagesAll = unitsIn(start).some(({ text }) => /^git (add (-A|--all)$|commit -[a-z]*a)/.test(text));
  if (last.kind !== 'unit' || stagesAll) return [];
  const hasMoved = unitsIn(0).some((unit) => /^(cd|pushd)$/.test(nameOfUnit(unit)));
  const text = `git add ${quoteWord(hasMoved || path.startsWith('-') ? `:/${path}` : path)}`;
  return [{ kind: 'beside', unit: last, side: 'before', text }];
}

function draw(
  { points, spellingIn }: Surroundings,
  history: History,
  step: GuideStep,
  { path, repoText }: TextConflict,
  commit: string,
): Edit[] {
  const writer = writerOf(history, step, path, step.start);
  const guideSide = step.tree.leaf(path)!.blob;
  const block = writer?.action.kind === 'file' ? writer.action : undefined;
  const before = writer && projectIn(writer.before, history.root).leaf(path)?.blob;
  if (block?.included)
    throw new Refusal(
      `${block.included.files[0].name} and the repo changed the same lines of ${path}, so nothing was written`,
      {
        place: block.place,
        hint: 'Make the included file agree with the repo, or add --prefer guide or --prefer repo.',
      },
    );
  // Lines that are marked by number would lose their marks among conflict markers.
  if (block && !numberedRowsOf(block)) {
    const repoSide = refitBody(block, { before, after: guideSide }, { before, after: Blob.of(repoText) });
    const lines = repoSide && drawConflict(block.lines, repoSide.lines, commit);
    if (lines && lines.length > block.lines.length) {
      // Each side has the block's callouts, since either may be the one that stays.
      const marked = drawConflict(block.written, withSiteMarks(block, repoSide.lines, block.whole), commit);
      const fences = bodyEdits(block, { ...block, lines }).filter(
        (edit) => edit.kind === 'span' && /^([^\w\s])\1+$/.test(edit.text),
      );
      return [{ kind: 'body', block, lines: marked }, ...fences];
    }
  }
  const inCommand =
    writer?.action.kind === 'unit' &&
    drawInCommand(writer.action, before?.text ?? '', guideSide.text, repoText, commit);
  if (inCommand) return [inCommand];
  // No block of the step can show both sides, so a listing is added before the commands that end it.
  const traces = history.traces.slice(step.start, step.end);
  const last = traces.findLastIndex(({ before, after }) => before !== after);
  const [previous, next] = [traces[last], traces[last + 1]].map((trace) => trace && blockOf(trace.action));
  const point = next ? points.before(next) : points.after(previous!);
  const spelling = spellingIn(point.file);
  const { lines, ends } = openText(guideSide.text);
  const flags = [...new Set(['whole', ...flagsFor(lines, ends, undefined)])];
  const drawn = drawConflict(lines, openText(repoText).lines, commit);
  const listing = plainFrame(spelling, { path, language: spelling.languageFor(path), flags, lines: drawn });
  return [...stagingOf(history, step, path), { kind: 'insert', point, lines: listing }];
}

/** Writes each conflict into the block that gives the guide's side of it. */
export function drawConflicts(
  surroundings: Surroundings,
  guide: Guide,
  history: History,
  targets: readonly Target[],
  tip: string,
): GuideFile[] {
  return applyEdits(
    guide,
    targets.flatMap(({ conflicts, commit }, i) =>
      conflicts.flatMap((conflict) => draw(surroundings, history, history.steps[i], conflict, commit ?? tip)),
    ),
  );
}
