import { Successors } from '../../code/line-successors.js';
import { mergeWords } from '../../code/word-merge.js';
import type { Row } from '../../model/guide.js';
import { keptLines } from '../../text/line-diff.js';
import { indentOf, isBlank } from '../../text/lines.js';
import type { Texts } from '../form.js';
import { reindenter } from '../placing/indentation.js';
import { LOOSE } from '../placing/placing.js';

/** A row of the old block, and the line of the file that it stood for. */
interface Source {
  readonly row: Row;
  /** Undefined for an elision, and for a row that the file did not have. */
  readonly real?: string;
  /** The line as the file has it now. */
  readonly now: string;
  /** The indentation that it has now, even where it was wrapped. */
  readonly indent: string;
}

/** For each row, the number of its line among those that the ranges cover. Rows with the sign `except` have none. */
function locate(
  rows: readonly Row[],
  except: Row['sign'],
  file: readonly string[],
  ranges: NonNullable<Texts['shown']>,
): (number | undefined)[] {
  const covered = [...file.keys()].filter((at) => ranges.some(([start, end]) => start <= at && at < end));
  return keptLines(
    covered.map((at) => LOOSE(file[at])),
    rows.map(({ sign, text }) => (sign === except ? '\0' : LOOSE(text))),
  ).map((i) => (i === undefined ? undefined : covered[i]));
}

function nearest<T>(items: readonly T[], at: number, test: (item: T) => boolean): T | undefined {
  return items.slice(0, at + 1).findLast(test) ?? items.slice(at).find(test);
}

function withIndent(indent: string, line: string): string {
  return isBlank(line) ? line : indent + line.slice(indentOf(line).length);
}

const isSolid = ({ real }: Source): boolean => real !== undefined && !isBlank(real);

/** Equal for rows that the block sets off from the file by the same amount. */
function marginOf({ row, real }: Source): string {
  const [shown, own] = [indentOf(row.text), indentOf(real!)];
  return own.endsWith(shown) ? own.slice(0, own.length - shown.length) : `${shown}|${own}`;
}

function sourcesOf(rows: readonly Row[], texts: Texts, isElision: (line: string) => boolean): Source[] {
  const { oldBefore, oldAfter, shown = [[0, oldAfter.length]] } = texts;
  const afterward = new Successors(oldAfter, texts.after);
  const inAfter = locate(rows, '-', oldAfter, shown);
  const removes = rows.some(({ sign }) => sign === '-');
  const earlier = removes ? new Successors(oldBefore, texts.before) : afterward;
  const kept = removes ? keptLines(oldBefore, oldAfter) : [];
  const shownBefore = shown.map(([start, end]): [number, number] => [
    (kept.slice(0, start).findLast((at) => at !== undefined) ?? -1) + 1,
    kept.slice(end).find((at) => at !== undefined) ?? oldBefore.length,
  ]);
  const inBefore = removes ? locate(rows, '+', oldBefore, shownBefore) : [];
  const sources = rows.map((row, i): Source => {
    const [at, lines] = row.sign === '-' ? [inBefore[i], earlier] : [inAfter[i], afterward];
    if (at === undefined) return { row, now: row.text, indent: indentOf(row.text) };
    const real = lines.before[at];
    return { row, real, now: lines.line(at) ?? real, indent: indentOf(lines.opening(at) ?? real) };
  });
  // An elision is indented like a line that the block shows, or else like one that it stands for.
  return sources.map((source, i) => {
    const { text } = source.row;
    const near = source.real === undefined && isElision(text) && nearest(sources, i, isSolid);
    if (!near) return source;
    const old = indentOf(reindenter(indentOf(near.row.text), indentOf(near.real!))(text));
    const peer = nearest(sources, i, (other) => isSolid(other) && indentOf(other.row.text) === indentOf(text));
    const from = inAfter.slice(0, i).findLast((at) => at !== undefined) ?? 0;
    const hidden = oldAfter.findIndex((line, at) => at >= from && !isBlank(line) && indentOf(line) === old);
    const indent = peer?.indent ?? indentOf(afterward.opening(hidden) ?? old);
    return { ...source, now: withIndent(indent, text), indent };
  });
}

/** A line of the file, with the quotes that the block gave to its earlier version. */
function quotedAs({ row, real }: Source, line: string): string {
  const [shown, old] = [row.text.trim(), real?.trim()];
  if (old === undefined || shown === old) return line;
  if (shown === old.replaceAll("'", '"')) return line.replaceAll("'", '"');
  if (shown === old.replaceAll('"', "'")) return line.replaceAll('"', "'");
  return indentOf(line) + (mergeWords(old, shown, line.trim()) ?? line.trim());
}

/** How a block's lines differ from those of its file: it may stand flush left, or have other quotes. */
export class OwnStyle {
  /** The block's rows as the file has them now, wherever one line took the place of one. */
  readonly followed: readonly Row[];
  private readonly sources: readonly Source[];
  /** For each margin, the row that stands furthest left. It stays where it is, and the others keep their distance. */
  private readonly anchors = new Map<string, Source>();

  constructor(rows: readonly Row[], texts: Texts, isElision: (line: string) => boolean) {
    this.sources = sourcesOf(rows, texts, isElision);
    this.followed = this.sources.map(({ row, now }) => ({ sign: row.sign, text: now }));
    for (const source of this.sources.filter(isSolid)) {
      const anchor = this.anchors.get(marginOf(source));
      if (!anchor || source.indent.length < anchor.indent.length) this.anchors.set(marginOf(source), source);
    }
  }

  /** Rows of the file, as the block would write them. */
  restyle(rows: readonly Row[]): Row[] {
    const { sources, followed } = this;
    const linesOf = (all: readonly Row[]): string[] => all.map(({ text }) => text);
    const kept = rows === followed ? [...rows.keys()] : keptLines(linesOf(followed), linesOf(rows));
    let last = kept.find((at) => at !== undefined) ?? 0;
    const anchors = kept.map((at) => {
      const near = nearest(sources, (last = at ?? last), isSolid);
      return near && marginOf(near) !== '' ? this.anchors.get(marginOf(near)) : undefined;
    });
    // A line further left than the margin leaves no way to keep that margin.
    const isTooFarLeft = rows.some(({ text }, i) => {
      const anchor = anchors[i];
      const isFlush = anchor && indentOf(anchor.row.text) === '';
      return isFlush && !isBlank(text) && !text.startsWith(anchor.indent) && kept[i] === undefined;
    });
    return rows.map(({ sign, text }, i) => {
      const source = sources[kept[i] ?? -1] ?? sources.find(({ real }) => real === text);
      const anchor = isTooFarLeft ? undefined : anchors[i];
      const isAsBefore = anchor ? anchor.indent === indentOf(anchor.real!) : !isTooFarLeft;
      const mayDiffer = source !== undefined && (sign !== '+' || source.row.sign === '+');
      if (mayDiffer && isAsBefore && kept[i] !== undefined && source.real === text)
        return { sign, text: source.row.text };
      const line = mayDiffer ? quotedAs(source, text) : text;
      return { sign, text: anchor ? reindenter(anchor.indent, indentOf(anchor.row.text))(line) : line };
    });
  }
}
