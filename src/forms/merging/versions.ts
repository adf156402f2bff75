import { hasInlineElision } from '../../code/elision.js';
import { isImport } from '../../code/line-kinds.js';
import { indentOf, isBlank } from '../../text/lines.js';
import { applyExcerpt } from '../placing/excerpt.js';
import { reindenter } from '../placing/indentation.js';
import { LOOSE, splitAt } from '../placing/placing.js';
import type { Declaration, Outline } from './declarations.js';
import { importedBy, withNames } from './imports.js';
import { addsToRule, ambiguity, linesOf, quoted, type Sides } from './matching.js';

// What becomes of one declaration that both the file and the block have.

/** A line of the merged file. */
export interface Line {
  readonly text: string;
  readonly isShown: boolean;
}

export type Move = (text: string) => string;

export function textsOf({ lines }: Outline, start: number, end: number): string[] {
  return lines.slice(start, end).map(({ text }) => text);
}

export function kept({ file }: Sides, start: number, end: number): Line[] {
  return textsOf(file, start, end).map((text) => ({ text, isShown: false }));
}

export function taken({ block }: Sides, move: Move, start: number, end: number): Line[] {
  return block.lines.slice(start, end).map(({ text }) => ({ text: move(text), isShown: true }));
}

/** Moves the block's lines to the indentation of the file's. */
export function moverTo({ file, block }: Sides, old?: Declaration, shown?: Declaration): Move {
  if (!old || !shown) return (text) => text;
  return reindenter(indentOf(block.lines[shown.head].text), indentOf(file.lines[old.head].text));
}

/** The comments and decorators above it. The file's stay where the block shows none of their kind. */
export function preambleOf(sides: Sides, move: Move, old: Declaration, shown: Declaration): Line[] {
  const [before, after] = [kept(sides, old.start, old.head), taken(sides, move, shown.start, shown.head)];
  const ofKind = (lines: Line[], outline: Outline, start: number, isComment: boolean): Line[] =>
    lines.filter((_, i) => (outline.lines[start + i].code === '') === isComment);
  const [comments, decorators] = [true, false].map((isComment) =>
    ofKind(after, sides.block, shown.start, isComment).length > 0
      ? []
      : ofKind(before, sides.file, old.start, isComment),
  );
  return after.length === 0 ? before : [...comments, ...after, ...decorators];
}

export function joinedImport(sides: Sides, move: Move, old: Declaration, shown: Declaration): Line[] {
  const [before, after] = [importedBy(old.code), importedBy(shown.code)];
  if (before.names.every((name) => after.names.includes(name))) return taken(sides, move, shown.head, shown.end);
  const lines = textsOf(sides.file, old.head, old.end);
  const added = after.names.filter((name) => !before.names.includes(name));
  const joined =
    before.source !== after.source ? undefined : added.length > 0 ? withNames(lines, shown.code, added) : lines;
  if (joined) return joined.map((text) => ({ text, isShown: false }));
  throw ambiguity(
    sides,
    `${quoted(sides.block, shown)} imports a name that ${linesOf([old])} does`,
    'Show all of that import',
  );
}

/** Dots that are no elision line, and yet seem to stand for code. */
export function hasDots(line: string): boolean {
  const text = line.trim();
  return hasInlineElision(text) || /^[/#*[{ ]*(?:\.{2,3}|…)(?![\w.$([{/])|= ?\.{3}$/.test(text.slice(0, 200));
}

/** The calls that use what an import of their own paragraph brings in. However like an old line, they are new. */
function callsOfNewImports(before: readonly string[], texts: readonly string[]): string[] {
  const known = new Set(before.flatMap((line) => line.split(/\W+/)));
  return splitAt(texts, isBlank).flatMap((paragraph) => {
    const imports = paragraph.map((line) => line.trim()).filter(isImport);
    const names = imports.flatMap((line) => importedBy(LOOSE(line)).names).filter((name) => !known.has(name));
    return paragraph.filter(
      (line) => /^\s*[\w.:]+\(.*\);?$/.test(line) && line.split(/\W+/).some((word) => names.includes(word)),
    );
  });
}

/** The new text of a function or the like, from its head on. */
export function newVersion(sides: Sides, move: Move, old: Declaration, shown: Declaration): Line[] {
  const { path, file, block, isElision } = sides;
  const lines = taken(sides, move, shown.head, shown.end);
  const before = textsOf(file, old.head, old.end);
  const texts = lines.map(({ text }) => text);
  if (!texts.some(isElision)) {
    const inline = texts.find((text) => !before.includes(text) && hasDots(text));
    if (inline)
      throw ambiguity(sides, `"${inline.trim()}" may leave out code`, 'Put a "..." comment on a line of its own');
    if (addsToRule(sides, old, shown))
      throw ambiguity(
        sides,
        `${quoted(block, shown)} may replace the rule at ${linesOf([old])}, or add to it`,
        'Show all of the rule',
      );
    return lines;
  }
  // A head that is cut to `name()` cannot mean to drop parameters that the hidden lines use.
  const parameter = /\((\w+)/.exec(before[0])?.[1];
  const isCut = parameter !== undefined && texts[0] === before[0].replace(/\(.*\)/, '()');
  // Those are placed under a stand-in that resembles nothing.
  const calls = new Map(callsOfNewImports(before, texts).map((line, i) => [line, `${indentOf(line)}\0${i}`]));
  const originals = new Map([...calls].map(([line, standIn]) => [standIn.trim(), line.trim()]));
  const masked = texts.map((text) => calls.get(text) ?? text);
  const placed = applyExcerpt(path, before, masked, isElision);
  const keepsHead = isCut && placed.lines.slice(1).some((text) => text.split(/\W+/).includes(parameter));
  if (placed.warning) throw ambiguity(sides, placed.warning.message, 'Put a "..." comment where lines are left out');
  return placed.lines.map((text, at) =>
    at === 0 && keepsHead
      ? { text: before[0], isShown: false }
      : {
          text: originals.has(text.trim()) ? indentOf(text) + originals.get(text.trim())! : text,
          isShown: placed.shown.some(([start, end]) => at >= start && at < end),
        },
  );
}

/** The blank lines right above a line. */
export function blanksAbove({ lines }: Outline, at: number): number {
  let count = 0;
  while (at - count > 0 && isBlank(lines[at - count - 1].text)) count++;
  return count;
}
