import { groupBy } from '../model/groups.js';
import { counted, showPlace } from '../model/problem.js';
import type { LinkedBlock, LinkResult } from '../project/results/link.js';
import { noticeLines, out, plain } from './terminal.js';

const MOST_PER_BLOCK = 4;

function tableLines({ pages, blocks }: LinkResult): string[] {
  const columnOf = ({ status, reason }: LinkedBlock): string =>
    reason === 'shell' || reason === 'skip' ? 'not sought' : status;
  const byPage = groupBy(blocks, ({ place }) => place.file);
  const columns = ['same', 'differs', 'unlinked', 'not sought'];
  const rowOf = (some: readonly LinkedBlock[], label: string): string =>
    `${columns.map((column) => String(some.filter((block) => columnOf(block) === column).length).padStart(column.length + 1)).join(' ')}  ${plain(label)}`;
  return [
    out.bold(`${columns.map((column) => ` ${column}`).join(' ')}  page`),
    ...pages.map((page) => rowOf(byPage.get(page) ?? [], page)),
    ...(pages.length > 1 ? [out.bold(rowOf(blocks, 'in all'))] : []),
  ];
}

function driftLines({ place, path, step, differences = [] }: LinkedBlock): string[] {
  const coloured = (diff: string): string =>
    plain(diff).replace(/\[-.*?-\]|\{\+.*?\+\}/g, (part) => (part[0] === '[' ? out.red : out.green)(part));
  const rest = differences.length - MOST_PER_BLOCK;
  return [
    `${out.bold(`${plain(showPlace(differences[0]?.place ?? place))}:`)} differs from ${plain(path!)} at step ${step}`,
    ...differences
      .slice(0, MOST_PER_BLOCK)
      .map(({ place: { line }, diff }) => `${out.dim(`  ${String(line).padStart(5)} |`)} ${coloured(diff)}`),
    ...(rest > 0 ? [out.dim(`        | … and ${rest} more`)] : []),
  ];
}

export function linkLines(result: LinkResult): string[] {
  const { blocks, steps, layout, written, dryRun } = result;
  const differing = blocks.filter(({ status }) => status === 'differs');
  const unsettled = blocks.filter(({ message }) => message !== undefined);
  const linked = blocks.filter(({ status }) => status !== 'unlinked').length;
  const ending = dryRun
    ? 'Nothing was written.'
    : written.length > 0
      ? `Wrote ${plain(written[0])}; commit it with the guide.`
      : 'The lock is up to date.';
  const legend = `Where they differ, ${out.red('[-only the guide-]')} and ${out.green('{+only the repo+}')} have these words:`;
  return [
    ...tableLines(result),
    ...(differing.length > 0 ? ['', legend] : []),
    ...differing.flatMap(driftLines),
    ...(unsettled.length > 0 ? [''] : []),
    ...unsettled.flatMap(({ place, message, hint }) =>
      noticeLines({ place, message: message!, hint }, out.yellow('unlinked:'), out),
    ),
    '',
    `${out.green('Linked')} ${counted(linked, 'block')} to ${counted(steps, 'step')} (${layout}). ${ending}`,
    ...(differing.length > 0
      ? ['What differs now is accepted. check --strict lists it, and sync --strict takes the words of the repo.']
      : []),
  ];
}
