import type { Row } from '../model/guide.js';
import { counted } from '../model/problem.js';
import { type Leaf, MODE } from '../model/tree.js';
import { hunkRangesOf, rowsBetween } from '../text/line-diff.js';
import { lineEndsOf } from '../text/lines.js';
import { contentOf, highlightedLines, listingOf, note } from './content.js';
import { type Html, markup } from './html.js';

const CONTEXT = 3;
const ROW_CLASSES = { ' ': 'kept', '-': 'removed', '+': 'added' };

/** A row with its line on each side, counted from 1. */
interface ShownRow {
  readonly sign: Row['sign'];
  readonly old?: number;
  readonly now?: number;
  readonly code: Html;
}

/** Two versions of a file. `before` and `after` may be the guide's and the repo's. */
export class Diff {
  readonly isText: boolean = false;
  private readonly rows: readonly Row[] = [];
  readonly added: number;
  readonly removed: number;

  constructor(
    private readonly path: string,
    private readonly before: Leaf | undefined,
    private readonly after: Leaf | undefined,
  ) {
    const [old, now] = [contentOf(path, before), contentOf(path, after)];
    if ('lines' in old && 'lines' in now) {
      this.isText = true;
      this.rows = rowsBetween(old.lines, now.lines);
    }
    this.added = this.rows.filter(({ sign }) => sign === '+').length;
    this.removed = this.rows.filter(({ sign }) => sign === '-').length;
  }

  unified(): Html {
    const { path, before, after } = this;
    if (!this.isText || (this.rows.length === 0 && !(before && after)))
      return after ? listingOf(path, after) : note('The file is deleted.');
    const body = this.hunks((rows) =>
      rows.map(
        ({ sign, old, now, code }) => markup`<tr class="${ROW_CLASSES[sign]}">
          <td class="number">${old}</td><td class="number">${now}</td><td class="sign">${sign}</td><td>${code}</td>
        </tr>`,
      ),
    );
    const [was, is] = this.traits();
    return markup`${was !== is && note(`Was ${was}; is now ${is}.`)}<table class="code">${body}</table>`;
  }

  sideBySide(): Html {
    const { path, before, after } = this;
    const whole = (leaf: Leaf | undefined): Html =>
      markup`<td colspan="2" class="whole">${leaf ? listingOf(path, leaf) : note('No such file.')}</td>`;
    const [left, right] = this.traits();
    const body =
      this.isText && before && after ? this.hunks(pairedRows) : markup`<tr>${[before, after].map(whole)}</tr>`;
    return markup`<table class="code sides">
      <colgroup><col class="gutter"><col><col class="gutter"><col></colgroup>
      <tr><th colspan="2">Guide${left !== right && ` (${left})`}</th><th colspan="2">Repo${left !== right && ` (${right})`}</th></tr>
      ${body}
    </table>`;
  }

  /** What lines do not show, for each side. */
  private traits(): string[] {
    const { before, after } = this;
    if (!before || !after || !this.isText) return [];
    const [old, now] = [before, after].map(({ mode, blob }) => {
      const { crlf, noFinalNewline } = lineEndsOf(blob.text);
      return [
        mode === MODE.executable ? 'executable' : 'not executable',
        crlf ? 'in CRLF' : 'in LF',
        noFinalNewline ? 'without a final newline' : 'with a final newline',
      ];
    });
    return [old, now].map((traits) => traits.filter((_, i) => old[i] !== now[i]).join(', '));
  }

  private hunks(draw: (rows: readonly ShownRow[]) => Html[]): Html {
    const ranges = hunkRangesOf(this.rows, CONTEXT, CONTEXT);
    if (ranges.length === 0) return markup``;
    const [oldCode, newCode] = [this.before, this.after].map((leaf) => (leaf ? highlightedLines(this.path, leaf) : []));
    let [old, now] = [0, 0];
    const rows = this.rows.map(({ sign }) => ({
      sign,
      code: sign === '-' ? oldCode[old] : newCode[now],
      old: sign === '+' ? undefined : ++old,
      now: sign === '-' ? undefined : ++now,
    }));
    const gap = (count: number): Html | false =>
      count > 0 && markup`<tr class="gap"><td colspan="4">${counted(count, 'unchanged line')}</td></tr>`;
    return markup`
      ${ranges.map(([start, end], i) => [gap(start - (ranges[i - 1]?.[1] ?? 0)), draw(rows.slice(start, end))])}
      ${gap(rows.length - ranges.at(-1)![1])}`;
  }
}

/** Puts each run of removed lines beside the added lines that follow it. */
function pairedRows(rows: readonly ShownRow[]): Html[] {
  const [left, right]: (ShownRow | undefined)[][] = [[], []];
  for (const row of rows) {
    if (row.sign === ' ') left.length = right.length = Math.max(left.length, right.length);
    if (row.sign !== '+') left.push(row);
    if (row.sign !== '-') right.push(row);
  }
  const cells = (row: ShownRow | undefined, number: number | undefined, side: string): Html => {
    const kind = !row ? 'absent' : row.sign === ' ' ? 'kept' : `only-${side}`;
    return markup`<td class="number ${kind}">${number}</td><td class="${kind}">${row?.code}</td>`;
  };
  return Array.from(
    { length: Math.max(left.length, right.length) },
    (_, i) => markup`<tr>${cells(left[i], left[i]?.old, 'guide')}${cells(right[i], right[i]?.now, 'repo')}</tr>`,
  );
}
