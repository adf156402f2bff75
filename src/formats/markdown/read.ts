import type { FormatReader, Frame, GuideFile, Heading, Outline } from '../../model/format.js';
import { attributeOf, placeIn } from '../../model/guide.js';
import { Problem } from '../../model/problem.js';
import { findLine, isBlank } from '../../text/lines.js';
import { DIRECTIVE_OPENING, frontMatterEnd, headingOf, HTML_COMMENTS } from '../outline.js';
import { codeAt, FENCE_OPENING, fenceEnd } from './fence.js';
import { readFenceHeader } from './header.js';
import { MARKDOWN_LABELS } from './labels.js';
import { findIndentedCode, findShortcodes, strayFence } from './loose.js';
import { headingText, parseStretch } from './stretch.js';

// The parser is quadratic on long texts. So what begins in the first column, where no list or quote
// can hold it, is cut out here, and the parser decides the bounded stretches in between.

const ATX_HEADING = /^(#{1,6})(?:[ \t]|$)/;
const RAW_OPENINGS: [RegExp, RegExp][] = [
  [/^<!--/, /-->/],
  [/^\{\/\*/, /\*\/\s*\}/],
  [/^<(?:pre|script|style|textarea)(?:[\s>]|$)/i, /<\/(?:pre|script|style|textarea)>/i],
];
const LIST_ITEM = /^(?:[-*+]|\d{1,9}[.)])[ \t]/;
const LONG_STRETCH = 200;

function rawClosingFor(line: string): RegExp | undefined {
  return /^[<{]/.test(line) ? RAW_OPENINGS.find(([opening]) => opening.test(line))?.[1] : undefined;
}

function stretchEnd(lines: readonly string[], start: number): number {
  return findLine(lines, start + 1, (line, at) => {
    if (line === '' || line[0] === ' ' || line[0] === '\t') return false;
    if (isBlank(lines[at - 1]) || FENCE_OPENING.test(line) || ATX_HEADING.test(line) || rawClosingFor(line))
      return true;
    return at - start > LONG_STRETCH && LIST_ITEM.test(line);
  });
}

/** Whether the lines are surely one paragraph, which spares a call of the parser. */
function isPlainParagraph(lines: readonly string[]): boolean {
  return lines.every((line) => /^(?:\p{L}|\*\*\S|`[^`]|$)/u.test(line) && !/^\*[\s*]*$/.test(line));
}

function atxHeading(file: GuideFile, at: number, level: number): Heading {
  const source = file.lines[at].slice(level).trim();
  return headingOf(file, { start: at, end: at + 1 }, level, headingText(source.replace(/(^|\s)#+$/, '')));
}

function readRaw(file: GuideFile, at: number, closing: RegExp, outline: Outline): number {
  const { lines } = file;
  // The blocks in a comment marked for us are hidden from readers, not from us.
  const hidesBlocks = DIRECTIVE_OPENING.test(lines[at]) && !closing.test(lines[at]);
  const next = hidesBlocks ? findLine(lines, at + 1, (line) => closing.test(line) || /^(```|~~~|GIT:)/.test(line)) : at;
  if (hidesBlocks && !closing.test(lines[next] ?? '-->')) return at + 1;
  const last = findLine(lines, at, (line) => closing.test(line));
  if (last === lines.length) {
    throw new Problem('this comment or tag is never closed, and hides the rest of the guide', {
      place: placeIn(file, at),
      hint: 'Close it.',
    });
  }
  if (/^(<!--|\{)/.test(lines[at])) outline.push({ kind: 'comment', start: at, end: last + 1 });
  return last + 1;
}

export function readMarkdown(file: GuideFile): Outline {
  const { lines } = file;
  const outline: Outline = [];
  const shortcodes = findShortcodes(file).reverse();
  let openComponents = 0;
  for (let at = frontMatterEnd(lines); at < lines.length;) {
    const line = lines[at];
    const [heading, closing] = [ATX_HEADING.exec(line), rawClosingFor(line)];
    while (shortcodes.length > 0 && shortcodes.at(-1)!.start < at) shortcodes.pop();
    const shortcode = shortcodes.at(-1);
    if (isBlank(line)) {
      at++;
    } else if (shortcode?.start === at) {
      outline.push(shortcode);
      at = shortcode.end;
    } else if (FENCE_OPENING.test(line)) {
      const end = fenceEnd(file, at, 0);
      outline.push(codeAt(file, at, end, 0));
      at = end;
    } else if (heading) {
      outline.push(atxHeading(file, at++, heading[1].length));
    } else if (closing) {
      at = readRaw(file, at, closing, outline);
    } else {
      const end = Math.min(stretchEnd(lines, at), shortcode?.start ?? Infinity);
      const stretch = lines.slice(at, end);
      if (isPlainParagraph(stretch)) {
        outline.push({ kind: 'paragraph', start: at, end: findLine(stretch, 0, isBlank) + at });
        at = end;
        continue;
      }
      at = parseStretch(file, { start: at, end }, openComponents > 0, outline);
      for (const text of stretch) {
        if (/^\s*<\/[A-Z]/.test(text)) openComponents = Math.max(openComponents - 1, 0);
        else if (/^\s*<[A-Z]/.test(text) && !/\/>|<\//.test(text)) openComponents++;
      }
    }
  }
  return outline;
}

/** A forgotten closing fence makes a block run on to the end of the next one, and swallow what lies between. */
function refuseRunOn(frame: Frame, lines: readonly string[]): void {
  if (attributeOf(frame.attributes, 'whole')) return;
  const inner = lines.findIndex((line) => line.startsWith(frame.fence) && /^(`+|~+)\s*[\w{]/.test(line));
  if (inner < 0) return;
  throw new Problem(
    `this block seems never to be closed: another opens inside it, at line ${frame.body.start + inner + 1}`,
    {
      place: placeIn(frame.file, frame.opening),
      hint: `Close it with ${frame.fence}. To show a fence inside a block, make the outer fence longer.`,
    },
  );
}

export const MARKDOWN_READER: FormatReader = {
  comments: HTML_COMMENTS,
  labels: MARKDOWN_LABELS,
  // Guides that were converted from Textile keep these.
  paragraphOpening: /^(?:p|bq|###)\.\s+/,
  outline: readMarkdown,
  header: readFenceHeader,
  requireClosed: refuseRunOn,
  pathKeys: [],
  hasBareCommands: true,
  warnsOfMarkersInBlocks: false,
  loose: { recover: strayFence, after: findIndentedCode },
};
