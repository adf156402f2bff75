import type { Code, FormatReader, Outline } from '../../model/format.js';
import { type GuideFile, placeIn } from '../../model/guide.js';
import { Problem } from '../../model/problem.js';
import { isLanguage } from '../../text/languages.js';
import { findLine, isBlank } from '../../text/lines.js';
import { readInfo } from '../attributes.js';
import { DIRECTIVE_OPENING, frontMatterEnd, HTML_COMMENTS } from '../outline.js';

const OPENING_TAG = /^\s*<([a-z][\w+#-]*)(\s.*)?>\s*$/is;
const CODE_TAGS = /^(shell|plain|pre|code|notextile|js|sh|console)$/;
const HEADING = /^h([1-6])(?:\([^)]*\)|\{[^}]*\}|\[[^\]]*\]|[<>=])*\.\s(.*)/;
const VERBATIM = /^(?:bc|pre|notextile)(?:\([^)]*\))?(\.\.?)\s/;
const SIGNATURE = /^(?:p|h[1-6]|bq|bc|pre)(?:\([^)]*\))?\.\.?\s/;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"' };

function opensCode(line: string): RegExpExecArray | undefined {
  const tag = line.includes('<') ? OPENING_TAG.exec(line) : null;
  if (!tag || line.includes(`</${tag[1]}>`)) return undefined;
  const name = tag[1].toLowerCase();
  return CODE_TAGS.test(name) || isLanguage(name) || /\s(filename|file)\s*=/.test(tag[2] ?? '') ? tag : undefined;
}

/** The index of the closing tag. An `<html>` block may hold a page with its own `<html>`. */
export function closingTagIn(lines: readonly string[], start: number, tag: string): number {
  const name = tag.toLowerCase();
  const escaped = name.replace(/\+/g, '\\+');
  const nested = new RegExp(`${name === 'html' ? '' : '^\\s*'}<${escaped}(?:[\\s>]|$)`, 'i');
  let depth = 0;
  return findLine(lines, start, (line) => {
    if (!line.includes('<')) return false;
    const lower = line.toLowerCase();
    if (nested.test(line)) depth++;
    if (depth === 0) return lower.trim() === `</${name}>`;
    if (lower.includes(`</${name}>`)) depth--;
    return false;
  });
}

function codeAt(file: GuideFile, start: number, tag: string): Code {
  const { lines } = file;
  const closing = closingTagIn(lines, start + 1, tag);
  if (closing === lines.length) {
    throw new Problem('this block is never closed', {
      place: placeIn(file, start),
      hint: `End it with </${tag}> on a line of its own.`,
    });
  }
  const [infoStart, infoEnd] = [lines[start].indexOf('<') + 1, lines[start].lastIndexOf('>')];
  return {
    kind: 'code',
    start,
    end: closing + 1,
    body: { start: start + 1, end: closing },
    fence: tag,
    infoStart,
    infoEnd,
    prefix: '',
    lines: lines.slice(start + 1, closing),
  };
}

function headingText(source: string): string {
  return source
    .trim()
    .replace(/(?<=^|\s)([*_+@])(\S(?:[^*_+@]*\S)?)\1(?=$|[\s.,:;])/g, '$2')
    .replace(/&(?:#(\d{1,5})|(amp|lt|gt|quot));/g, (_, code: string, name: string) =>
      code ? String.fromCharCode(Number(code)) : ENTITIES[name],
    );
}

function commentEnd(file: GuideFile, start: number): number {
  const { lines } = file;
  const last = findLine(lines, start, (line) => line.includes('-->'));
  if (last === lines.length) {
    throw new Problem('this comment is never closed, and hides the rest of the guide', {
      place: placeIn(file, start),
      hint: 'Close it with -->.',
    });
  }
  const hidesBlocks =
    DIRECTIVE_OPENING.test(lines[start]) && lines.slice(start + 1, last).some((line) => opensCode(line));
  return hidesBlocks ? start + 1 : last + 1;
}

export function readTextile(file: GuideFile): Outline {
  const { lines } = file;
  const outline: Outline = [];
  for (let at = frontMatterEnd(lines); at < lines.length;) {
    const line = lines[at];
    const [tag, heading, verbatim] = [opensCode(line), HEADING.exec(line), VERBATIM.exec(line)];
    const start = at++;
    if (tag) {
      outline.push(codeAt(file, start, tag[1]));
      at = outline.at(-1)!.end;
    } else if (heading) {
      outline.push({
        kind: 'heading',
        file,
        start,
        end: at,
        place: placeIn(file, start),
        level: Number(heading[1]),
        text: headingText(heading[2]),
      });
    } else if (verbatim) {
      at = findLine(
        lines,
        at,
        verbatim[1] === '.' ? isBlank : (next, i) => isBlank(lines[i - 1]) && SIGNATURE.test(next),
      );
    } else if (line.trimStart().startsWith('<!--')) {
      at = commentEnd(file, start);
      outline.push({ kind: 'comment', start, end: at });
    } else if (/^\s*<[\w+#-]+\s+file(name)?\s*=/.test(line)) {
      throw new Problem('a tag that names a file must stand on a line of its own', {
        place: placeIn(file, start),
        hint: 'End the tag with >, and start the code on the next line.',
      });
    } else if (!isBlank(line)) {
      at = findLine(lines, at, (next) => isBlank(next) || next.trimStart().startsWith('<'));
      outline.push({ kind: 'paragraph', start, end: at });
    }
  }
  return outline;
}

export const TEXTILE_READER: FormatReader = {
  comments: HTML_COMMENTS,
  paragraphOpening: /^(?:p|bq|###)\.\s+/,
  outline: readTextile,
  header: (file, code) => ({ ...readInfo(file, code), optionLines: 0 }),
  pathKeys: ['filename'],
  hasBareCommands: false,
  warnsOfMarkersInBlocks: true,
};
