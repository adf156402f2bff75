import { isUtf8 } from 'node:buffer';

// Git's names, messages and files are bytes. A byte that is not UTF-8 is held as a lone
// surrogate from U+DC80 to U+DCFF, so that any bytes survive the trip through a string.
const RAW_BYTE = /([\uDC80-\uDCFF])/u;
/** Without the u flag it is far quicker, and rules out most texts. */
const SURROGATE = /[\uDC80-\uDCFF]/;

export function hasRawBytes(text: string): boolean {
  return SURROGATE.test(text) && RAW_BYTE.test(text);
}

export function decodeBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at];
    const width = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (width === 1 || isUtf8(bytes.subarray(at, at + width))) {
      at += width;
    } else {
      parts.push(bytes.toString('utf8', start, at), String.fromCharCode(0xdc00 + lead));
      start = ++at;
    }
  }
  return parts.join('') + bytes.toString('utf8', start);
}

export function encodeText(text: string): Buffer {
  if (!hasRawBytes(text)) return Buffer.from(text);
  const parts = text.split(RAW_BYTE);
  return Buffer.concat(parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - 0xdc00) : Buffer.from(part))));
}

/** Lines with their ends kept, so that joining them gives the text again. */
export function splitLines(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

function withoutLineEnd(line: string): string {
  return line.endsWith('\n') ? line.slice(0, line.endsWith('\r\n') ? -2 : -1) : line;
}

export function bareLines(text: string): string[] {
  return splitLines(text).map(withoutLineEnd);
}

/** How a file differs from "every line ends with LF". */
export interface LineEnds {
  readonly crlf: boolean;
  readonly noFinalNewline: boolean;
}

export const PLAIN_ENDS: LineEnds = { crlf: false, noFinalNewline: false };

export function lineEndsOf(text: string): LineEnds {
  return { crlf: text[text.indexOf('\n') - 1] === '\r', noFinalNewline: text !== '' && !text.endsWith('\n') };
}

export function joinLines(lines: readonly string[], ends: LineEnds = PLAIN_ENDS): string {
  const end = ends.crlf ? '\r\n' : '\n';
  return lines.length === 0 ? '' : lines.join(end) + (ends.noFinalNewline ? '' : end);
}

export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)![0];
}

export function isBlank(line: string): boolean {
  return line.trim() === '';
}

export function sameLines(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((line, i) => line === b[i]);
}
