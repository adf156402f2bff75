import type { GuideFile, Heading } from '../../model/format.js';
import { printable } from '../escaping.js';
import { readRst } from './read.js';
import { ENUMERATOR, isAdornment, titleAt, widthOf } from './syntax.js';

/** For levels that the page has not used yet. */
const UNDERLINES = [...'=-~^"+#*`:.\'_'];
const SYNTAX = /[\\`*|]|_(?![\p{L}\p{N}])|(?<=:):(?=\s*$)|(?<=>{6})>/gu;
const CODE_SPAN = /(?<=^|[ (])`([^\s`](?:[^`]*[^\s`])?)`(?=$|[ ).,:;!?])/;
/** Lists, fields, options, tables, comments and doctests. */
const BLOCK_OPENING = /^(?:[-+:>/=•‣⁃]|\.\.)/;
const ITEM = /^(?:[-*]|\d+\.) /;

export function inline(text: string, keepsCode = false): string {
  const plain = printable(text).replaceAll('\t', ' ');
  const parts = keepsCode && !plain.includes('``') ? plain.split(CODE_SPAN) : [plain];
  return parts.map((part, i) => (i % 2 ? `\`\`${part}\`\`` : part.replace(SYNTAX, '\\$&'))).join('');
}

export function line(text: string, bullet: string, keepsCode: boolean): string {
  const safe = inline(text, keepsCode).replace(/(?<=^\W{0,9}(?:\w{3,4}\W{1,9})?git\W{0,9}):/i, '\\:');
  // An escaped space shows as nothing. One more backslash would only lengthen a row of them.
  if (/^\\+$/.test(safe)) return `${bullet}\\ ${safe}`;
  return bullet + (BLOCK_OPENING.test(safe) || ENUMERATOR.test(safe) || isAdornment(safe) ? `\\${safe}` : safe);
}

/** A list needs a blank line above it, and an item's later lines are indented. */
export function paragraph(lines: readonly string[]): string[] {
  let open = '';
  return lines.flatMap((text, i) => {
    const bullet = ITEM.exec(text)?.[0];
    if (!bullet) return ' '.repeat(open.length) + text;
    const follows = bullet === open.replace(/\d+/, (number) => String(Number(number) + 1));
    open = bullet;
    return i === 0 || follows ? text : ['', text];
  });
}

/** A level's style is the one that the page gives it, since a page's styles rank in the order of their first use. */
function adorned(text: string, level: number, file?: GuideFile): string[] {
  const used = file ? readRst(file).styles : [];
  const styles = [...used, ...UNDERLINES.filter((style) => !used.includes(style))];
  const style = styles[Math.min(level, styles.length) - 1];
  const rule = style[0].repeat(Math.max(widthOf(text), text.length, 4));
  return style.length > 1 ? [rule, text, rule] : [text, rule];
}

export function heading(level: number, subject: string, _isUnderlined: boolean, file?: GuideFile): string[] {
  return adorned(line(subject.trim(), '', true), level, file);
}

export function movedHeading({ file, start, level }: Heading, to: GuideFile): string[] {
  return adorned(titleAt(file.lines, start)!.source, level, to);
}
