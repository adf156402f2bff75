import { bulletOf } from '../../../formats/lists.js';
import type { GuideFile } from '../../../model/format.js';
import { groupBy } from '../../../model/groups.js';
import type { Guide } from '../../../model/guide.js';
import { subjectOf } from '../../../model/step.js';
import type { Target } from '../../../model/target.js';
import type { History } from '../../replay/history.js';
import { blockOf } from '../../replay/program.js';
import type { Surroundings } from '../plan/context.js';
import { type Move, moveText, segmentsToMove } from '../plan/move.js';
import { blocksIn, type Item, type Segment, segmentsOf } from '../plan/segments.js';
import { type Transfer, transfersIn, withAims } from './transfers.js';

/** A guide whose sections and blocks stand in the targets' order. */
export interface Arranged {
  readonly guide: Guide;
  readonly surroundings: Surroundings;
  readonly segments: readonly Segment[];
  /** As given, but a new step that took blocks over has their range. */
  readonly targets: readonly Target[];
  readonly moved: ReadonlySet<Target>;
  readonly transfers: readonly Transfer[];
}

export interface Arranging {
  readonly history: History;
  readonly targets: readonly Target[];
  readonly read: (files: readonly GuideFile[]) => Guide;
  readonly survey: (guide: Guide) => Surroundings;
  /** Whether blocks may go to another step. */
  readonly mayTransfer: boolean;
}

function sectionMoves({ points }: Surroundings, wanted: readonly Segment[], moving: ReadonlySet<Segment>): Move[] {
  const extentOf = (segment: Segment): Pick<Move, 'from' | 'to'> => ({
    from: points.sectionStart(blocksIn(segment)[0], blocksIn(segment).at(-1)),
    to: points.sectionEnd(blocksIn(segment).at(-1)!),
  });
  const firstStaying = wanted.find((segment) => !moving.has(segment));
  if (moving.size === 0 || !firstStaying) return [];
  let landing = extentOf(firstStaying).from;
  return wanted.flatMap((segment) => {
    if (moving.has(segment)) return [{ ...extentOf(segment), landing }];
    landing = extentOf(segment).to;
    return [];
  });
}

/** Each block goes with its lead-in into its new step's section, or starts one. */
function blockMoves(
  { points, spellingIn }: Surroundings,
  segments: readonly Segment[],
  targets: readonly Target[],
  taken: ReadonlyMap<Target, Item[]>,
): Move[] {
  const homes = groupBy(segments, ({ target }) => target);
  const opening = blocksIn(segments.find((segment) => blocksIn(segment).length > 0)!);
  let place = points.placeForFirst(opening[0], opening.at(-1)!);
  return targets.flatMap((target, number) => {
    const own = homes.get(target)?.flatMap(({ items }) => items) ?? [];
    const blocks = own.flatMap(({ action }) => blockOf(action) ?? []);
    if (blocks.length > 0) place = points.placeAfter(blocks[0], blocks.at(-1)!);
    return (taken.get(target) ?? []).map(({ action, index }, i): Move => {
      const block = blockOf(action)!;
      const extent = { from: points.leadInStart(block), to: points.remarksEnd(block) };
      const first = extent.from.file.lines[extent.from.line];
      const outdent = bulletOf(first)?.text.length ?? block.frame.margin.length;
      if (blocks.length > 0) {
        const landing = index < own[0].index ? points.amongFirst(blocks[0]) : points.amongLast(blocks);
        return { ...extent, landing, outdent };
      }
      const { point, item } = place;
      const opensItem =
        extent.from.file.format.reader.itemAround?.(extent.from.file, extent.from.line)?.start === extent.from.line;
      if (item && opensItem) return { ...extent, landing: point, outdent: 0 };
      if (item && !item.attaches)
        return { ...extent, landing: { ...point, indent: item.indent }, outdent, bullet: i ? undefined : item.bullet };
      const { headingLevel, underlinesHeadings } = spellingIn(point.file);
      const title = subjectOf(target) || `Step ${number + 1}`;
      const { writer } = point.file.format;
      const heading = item
        ? [item.bullet + writer.line(title, '', false)]
        : writer.heading(headingLevel, title, underlinesHeadings, point.file);
      return { ...extent, landing: point, outdent, heading: i ? undefined : heading };
    });
  });
}

/** Moves sections, and then single blocks, to where their changes are made now. */
export function arrange(original: Guide, { history, targets, read, survey, mayTransfer }: Arranging): Arranged {
  let guide = original;
  let surroundings = survey(guide);
  let segments = segmentsOf(history, targets, surroundings.points);
  const apply = (moves: readonly Move[]): void => {
    if (moves.length === 0) return;
    ({ guide, segments } = moveText(guide, segments, moves, read));
    surroundings = survey(guide);
  };
  const transfers = mayTransfer ? transfersIn(history, segments, targets) : [];
  const starting = new Map(transfers.map((transfer) => [transfer.range.start, transfer]));

  const moving = segmentsToMove(segments, targets);
  const moved = new Set([...moving].map(({ target }) => target!));
  segments = segments.map((segment) => {
    const transfer = starting.get(segment.items[0]?.index);
    if (!transfer?.isStep) return segment;
    const squashed = { ...segment, target: transfer.to, isDropped: false };
    moving.add(squashed);
    return squashed;
  });
  const parts = groupBy(segments, ({ target }) => target);
  const wanted = targets.flatMap((target) => parts.get(target) ?? []);
  apply(sectionMoves(surroundings, wanted, moving));
  if (transfers.length === 0) return { guide, surroundings, segments, targets, moved, transfers };

  const takerOf = ({ index }: Item): Target | undefined =>
    starting.get(index)?.isStep ? undefined : starting.get(index)?.to;
  const items = segments.flatMap((segment) => segment.items);
  apply(blockMoves(surroundings, segments, targets, groupBy(items, takerOf)));

  const given = groupBy(transfers, ({ to }) => to);
  const ranged = new Map(
    targets.map((old) => [old, old.range || !given.has(old) ? old : { ...old, range: given.get(old)![0].range }]),
  );
  const owned = segments.flatMap((segment) =>
    segment.items.map((item) => ({ item, owner: takerOf(item) ?? segment.target ?? segment })),
  );
  owned.sort((a, b) => (a.item.order ?? a.item.index) - (b.item.order ?? b.item.index));
  const regrouped = [...groupBy(owned, ({ owner }) => owner)].map(([owner, members]): Segment => {
    const own = members.map(({ item }) => item);
    if ('items' in owner) return { ...owner, items: own };
    const [target, ranges] = [ranged.get(owner)!, given.get(owner)?.map(({ range }) => range)];
    return { target, isDropped: false, items: ranges ? withAims(history, own, target, ranges) : own };
  });
  return { guide, surroundings, segments: regrouped, targets: [...ranged.values()], moved, transfers };
}
