import { isLanguage } from '../../code/languages.js';
import type { Code, FormatReader, GuideFile, Heading, Outline } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import { type Notice, Problem } from '../../model/problem.js';
import { findLine, isBlank } from '../../text/lines.js';
import { readInfo } from '../attributes.js';
import {
  delimitedCode,
  DIRECTIVE_OPENING,
  frontMatterEnd,
  headingOf,
  HTML_COMMENTS,
  HTML_LABELS,
  neverClosed,
} from '../outline.js';
import { plainText } from './plain-text.js';
import { opensPre, PRE, preAt, preHeader } from './pre.js';
import { PARAGRAPH_OPENING, type Signature, signatureOf } from './signature.js';

const OPENING_TAG = /^\s*<([a-z][\w+#-]*)(\s.*)?>\s*$/is;
const CODE_TAGS = /^(shell|plain|pre|code|notextile|js|sh|console)$/;
const VERBATIM = /^(bc|pre|notextile)$/;
/** A `<pre>` that names a file is a tag like any other, so that its file may hold `</pre>` within a line. */
const NAMED_PRE = /^\s*<pre\s[^<]*\bfile(?:name)?\s*=[^<]*>\s*$/i;

/** Whether the block that opens here is read by the rules of HTML. */
export function isPre(lines: readonly string[], start: number): boolean {
  return opensPre(lines[start]) && (!NAMED_PRE.test(lines[start]) || /^\s*<code[\s>]/i.test(lines[start + 1] ?? ''));
}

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

function preCodeAt(file: GuideFile, start: number): Code {
  const pre = preAt(file.lines, start);
  if (!pre) throw neverClosed(file, start, 'End <pre> with </pre>, and <pre><code> with </code></pre>.');
  const { end, body, lines } = pre;
  return { kind: 'code', start, end, body, lines, fence: PRE, infoStart: 0, infoEnd: 0, prefix: '' };
}

function codeAt(file: GuideFile, start: number, tag: string): Code {
  const { lines } = file;
  const closing = closingTagIn(lines, start + 1, tag);
  if (closing === lines.length) throw neverClosed(file, start, `End it with </${tag}> on a line of its own.`);
  const [infoStart, infoEnd] = [lines[start].indexOf('<') + 1, lines[start].lastIndexOf('>')];
  return delimitedCode(start, closing, {
    fence: tag,
    infoStart,
    infoEnd,
    prefix: '',
    lines: lines.slice(start + 1, closing),
  });
}

/** RedCloth goes on to a blank line or a list. A tag, signature or marker there is surely meant as a block of its own. */
function endsHeading(line: string): boolean {
  return isBlank(line) || /^\s*<|^[#*]+\s|\bgit\W{0,4}:/i.test(line) || signatureOf(line) !== undefined;
}

function headingAt(file: GuideFile, start: number, { name, end: textStart }: Signature): Heading {
  const end = findLine(file.lines, start + 1, endsHeading);
  const source = file.lines.slice(start, end).map((line, i) => line.slice(i === 0 ? textStart : 0).trim());
  return headingOf(file, { start, end }, Number(name[1]), plainText(source.join(' ')).trim());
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
    DIRECTIVE_OPENING.test(lines[start]) &&
    lines.slice(start + 1, last).some((line) => opensCode(line) || opensPre(line));
  return hidesBlocks ? start + 1 : last + 1;
}

/** A `bc..` block goes on to the next signature. Where that is no `p.` or the like, it may take in more than was meant. */
function warningsOfExtended(file: GuideFile, start: number, end: number, { name }: Signature): Notice[] {
  const { lines } = file;
  if (end < lines.length && !/^h[1-6]$/.test(signatureOf(lines[end])?.name ?? '')) return [];
  const isStep = (line: string): boolean =>
    /^(?:\w+[:.] )?\W{0,4}GIT\W{0,4}:/i.test(line) ||
    DIRECTIVE_OPENING.test(line) ||
    /^\s*<(?:shell\s*>|[\w+#-]+\s[^<]*\b(?:file(?:name)?|title)\s*=)/.test(line);
  const at = lines.slice(start + 1, end).findIndex(isStep);
  if (at < 0) return [];
  return [
    {
      place: placeIn(file, start + 1 + at),
      message: `this line is inside the ${name}.. block of line ${start + 1}, so it is not read`,
      hint: 'Such a block goes on to the next signature. Start the first paragraph after it with "p. ".',
    },
  ];
}

export function readTextile(file: GuideFile, warnings: Notice[] = []): Outline {
  const { lines } = file;
  const outline: Outline = [];
  for (let at = frontMatterEnd(lines); at < lines.length;) {
    const line = lines[at];
    const [tag, signature] = [opensCode(line), signatureOf(line)];
    const start = at++;
    const item = isPre(lines, start)
      ? preCodeAt(file, start)
      : tag
        ? codeAt(file, start, tag[1])
        : signature && /^h[1-6]$/.test(signature.name) && headingAt(file, start, signature);
    if (item) {
      outline.push(item);
      at = item.end;
    } else if (signature && VERBATIM.test(signature.name)) {
      const opensBlock = (next: string, i: number): boolean => isBlank(lines[i - 1]) && signatureOf(next) !== undefined;
      at = findLine(lines, at, signature.isExtended ? opensBlock : isBlank);
      if (signature.isExtended) warnings.push(...warningsOfExtended(file, start, at, signature));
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
  labels: {
    label: new RegExp(`^(?:notextile\\. )?${HTML_LABELS.label}$`),
    id: new RegExp(String.raw`${HTML_LABELS.id}|^\w[^\s(]{0,200}\([^()#]*#([^\s()]+)\)`, 'gm'),
    reference: new RegExp(String.raw`${HTML_LABELS.reference}|":[^\s#:]*#([\w-]+)`, 'g'),
  },
  paragraphOpening: PARAGRAPH_OPENING,
  outline: readTextile,
  header: (file, code) =>
    isPre(file.lines, code.start) ? preHeader(file, code) : { ...readInfo(file, code), optionLines: 0 },
  pathKeys: ['filename'],
  hasBareCommands: false,
  warnsOfMarkersInBlocks: true,
};
