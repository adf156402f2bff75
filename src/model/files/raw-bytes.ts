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
