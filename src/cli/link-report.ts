import { groupBy } from '../model/groups.js';
import { counted, showPlace } from '../model/problem.js';
import type { LinkedBlock, LinkResult } from '../project/results/link.js';
import { clipped, leastIndent } from '../text/lines.js';
import { listed, noticeLines, out, plain } from './terminal.js';

const MOST_LINES_OF_BLOCK = 8;
const SHORT_ID = 7;
const WIDEST_LINE = 160;
/** A block that a place has less of than this is most likely output or pseudocode. */
const NEAR_MISS = 0.6;
const COLUMNS = ['same', 'drift', 'stage', 'unlinked', 'not sought'];

function columnOf({ status, reason, kind }: LinkedBlock): string {
  return reason === 'shell' || reason === 'skip' ? 'not sought' : (kind ?? status);
}

function tableLines({ pages, blocks }: LinkResult): string[] {
  const byPage = groupBy(blocks, ({ place }) => place.file);
  const rowOf = (some: readonly LinkedBlock[], label: string): string =>
    `${COLUMNS.map((column) => String(some.filter((block) => columnOf(block) === column).length).padStart(column.length + 1)).join(' ')}  ${plain(label)}`;
  return [
    out.bold(`${COLUMNS.map((column) => ` ${column}`).join(' ')}  page`),
    ...pages.flatMap((page) => (byPage.has(page) ? rowOf(byPage.get(page)!, page) : [])),
    ...(pages.length > 1 ? [out.bold(rowOf(blocks, 'in all'))] : []),
  ];
}

/** Says which step has a file, unless its path says enough. */
function atStep(
  { step, stepName = '' }: Pick<LinkedBlock, 'step' | 'stepName'>,
  { layout, steps }: LinkResult,
): string {
  const name = layout === 'commits' ? stepName.slice(0, SHORT_ID) : stepName;
  return steps === 1 || layout === 'files' ? '' : ` at step ${step} (${plain(name)})`;
}

function differenceLines(block: LinkedBlock, result: LinkResult): string[] {
  const { place, filePlace, lines = [] } = block;
  const [own, theirs] = ['-', '+'].map((sign) => lines.filter((line) => line.sign === sign));
  const [ownMargin, theirMargin] = [own, theirs].map((side) => leastIndent(side.map(({ text }) => text))?.length);
  const show = ({ sign, place: { line }, text }: (typeof lines)[number]): string => {
    const code = `${sign} ${plain(clipped(text.slice(sign === '-' ? ownMargin : theirMargin), WIDEST_LINE))}`;
    return `${out.dim(String(line).padStart(7))} ${(sign === '-' ? out.red : out.green)(code)}`;
  };
  const more = (rest: number): string => out.dim(`        … and ${rest} more lines`);
  return [
    `${out.bold(`${plain(showPlace(own[0]?.place ?? place))}:`)} differs from ${plain(showPlace(filePlace!))}${atStep(block, result)}`,
    ...listed(lines, show, MOST_LINES_OF_BLOCK + Number(lines.length === MOST_LINES_OF_BLOCK + 1), more),
  ];
}

function unlinkedLines({ place, message, hint, nearest }: LinkedBlock, result: LinkResult): string[] {
  const near =
    nearest &&
    `; the nearest is ${nearest.path}:${nearest.line}${atStep(nearest, result)}, with ${Math.round(nearest.share * 100)}% of its words`;
  return noticeLines({ place, message: message ?? `no file has this code${near ?? ''}`, hint }, '', out);
}

/** With `all`, also the stages, and the unlinked blocks that are near no file. */
export function linkLines(result: LinkResult, all = false): string[] {
  const { blocks, steps, layout, written, dryRun } = result;
  const [same, drift, stages, unlinked] = COLUMNS.map((column) => blocks.filter((block) => columnOf(block) === column));
  const worthALook = unlinked.filter(
    ({ message, nearest }) => all || message !== undefined || (nearest?.share ?? 0) >= NEAR_MISS,
  );
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', out.bold(title), ...lines] : [];
  const inOrder = (some: LinkedBlock[]): string[] =>
    some.toSorted((a, b) => b.suspicion! - a.suspicion!).flatMap((block) => differenceLines(block, result));
  const unlisted = [
    ...(stages.length > 0 && !all ? [counted(stages.length, 'stage')] : []),
    ...(unlinked.length > worthALook.length
      ? [counted(unlinked.length - worthALook.length, 'other unlinked block')]
      : []),
  ];
  const ending = dryRun
    ? 'Nothing was written.'
    : written.length > 0
      ? `Wrote ${plain(written[0])}; commit it with the guide.`
      : 'The lock is up to date.';
  return [
    ...tableLines(result),
    ...section('Drift, the likeliest mistakes first (- the guide, + the repo):', inOrder(drift)),
    ...section('Stages, which seem to differ on purpose:', all ? inOrder(stages) : []),
    ...section(
      'Unlinked:',
      worthALook.flatMap((block) => unlinkedLines(block, result)),
    ),
    '',
    ...(unlisted.length > 0 ? [`--all also lists ${unlisted.join(' and ')}.`] : []),
    `${out.green('Linked')} ${counted(same.length + drift.length + stages.length, 'block')} to ${counted(steps, 'step')} (${layout}). ${ending}`,
    ...(drift.length > 0
      ? ['The drift is accepted for now. check --strict fails for it, and sync --strict takes the words of the repo.']
      : []),
  ];
}
