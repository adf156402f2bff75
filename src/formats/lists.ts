import type { GuideFile, TracedLine } from '../model/format.js';

/** The start of a list item's first line. */
export interface Bullet {
  readonly indent: string;
  /** With its indentation and the spaces after it. */
  readonly text: string;
  readonly number?: number;
}

export function bulletOf(line: string | undefined): Bullet | undefined {
  const found = /^( *)(?:(\d{1,9}|#(?=\.))[.)]|[-*+]) +(?=\S)/.exec(line ?? '');
  if (!found) return undefined;
  // A list that numbers itself with `#.` is like one whose every item says 1.
  return { indent: found[1], text: found[0], number: found[2] ? Number(found[2].replace('#', '1')) : undefined };
}

interface Item {
  readonly at: number;
  readonly bullet: Bullet;
  /** The same for the items that no heading or outer item parts. */
  readonly run: object;
}

function numberedItems(file: GuideFile): Item[] {
  const outline = file.format.reader.outline(file);
  const headings = new Set(outline.filter(({ kind }) => kind === 'heading').map(({ start }) => start));
  const hidden = new Uint8Array(file.lines.length);
  for (const part of outline) {
    if (part.kind === 'code') hidden.fill(1, part.body.start, part.body.end);
    if (part.kind === 'heading') hidden.fill(1, part.start, part.end);
  }
  const runs: object[] = [];
  return file.lines.flatMap((line, at) => {
    if (headings.has(at)) runs.length = 0;
    const bullet = hidden[at] ? undefined : bulletOf(line);
    if (!bullet) return [];
    runs.length = bullet.indent.length + 1;
    return bullet.number === undefined ? [] : [{ at, bullet, run: (runs[bullet.indent.length] ??= {}) }];
  });
}

/** Each item's list, by line. Items are one list while they count up, or repeat one number. */
function listsOf(items: readonly Item[]): Map<number, Item[]> {
  const open = new Map<string, Item[]>();
  return new Map(
    items.map((item) => {
      const { indent, number } = item.bullet;
      const last = open.get(indent)?.at(-1);
      const step = last && number! - last.bullet.number!;
      if (step === 1 || (step === 0 && last!.run === item.run)) open.get(indent)!.push(item);
      else open.set(indent, [item]);
      return [item.at, open.get(indent)!];
    }),
  );
}

/** A number that gets wider or narrower takes the item's indented lines along. */
function setNumber(lines: string[], at: number, number: number): void {
  const { text } = bulletOf(lines[at])!;
  const fresh = text.replace(/\d+/, String(number));
  lines[at] = fresh + lines[at].slice(text.length);
  const [old, now] = [text, fresh].map(({ length }) => ' '.repeat(length));
  for (let i = at + 1; old !== now && i < lines.length && (lines[i].trim() === '' || lines[i].startsWith(old)); i++)
    if (lines[i].startsWith(old)) lines[i] = now + lines[i].slice(old.length);
}

/** The edited lines, in which each list that gained, lost or reordered items counts from its old first number. */
export function renumbered(file: GuideFile, traced: readonly TracedLine[]): string[] {
  const lines = traced.map(({ text }) => text);
  if (!file.lines.some((line) => bulletOf(line)?.number !== undefined)) return lines;
  const lists = listsOf(numberedItems(file));
  const items = numberedItems({ ...file, lines });
  const listOf = ({ at }: Item): Item[] | undefined => lists.get(traced[at].was ?? -1);
  const pieceOf = new Map(traced.map(({ was, piece }) => [was, piece]));
  // An item that came without the rest of its list joins the one that it stands in now.
  const isLoose = (item: Item): boolean => {
    const { piece } = traced[item.at];
    if (piece === undefined) return false;
    return listOf(item)?.some(({ at }) => pieceOf.get(at) !== piece) ?? true;
  };
  const members = new Map<Item[], Item[]>();
  for (const item of items) {
    const settled = isLoose(item) ? items.filter((other) => other.run === item.run && !isLoose(other)) : [];
    const list = listOf(settled.findLast(({ at }) => at < item.at) ?? settled[0] ?? item);
    if (list) members.set(list, [...(members.get(list) ?? []), item]);
  }
  for (const [list, now] of members) {
    if (now.length === list.length && now.every(({ at }, i) => traced[at].was === list[i].at)) continue;
    const first = list[0].bullet.number!;
    const step = list.length > 1 && list.at(-1)!.bullet.number === first ? 0 : 1;
    now.forEach(({ at }, i) => setNumber(lines, at, first + step * i));
  }
  return lines;
}
