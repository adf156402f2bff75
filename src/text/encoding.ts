import { isUtf8 } from 'node:buffer';
import { decodeBytes, hasRawBytes } from '../model/files/raw-bytes.js';
import type { Encoding, GuideFile } from '../model/format.js';
import { Problem } from '../model/problem.js';

export type Saved = Pick<GuideFile, 'encoding' | 'hasBom'>;

function detect(bytes: Buffer, name: string): Encoding {
  const start = bytes.toString('hex', 0, 4);
  const hint = 'Save it as UTF-8.';
  if (/^(fffe0000|0000feff|..000000|000000..)$/.test(start))
    throw new Problem('the file is UTF-32', { place: { file: name, line: 1 }, hint });
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00..00..)/.test(start)) return 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  // Code pages cannot be told apart, and a wrong guess would change the text silently.
  const line = decodeBytes(bytes).split('\n').findIndex(hasRawBytes) + 1;
  throw new Problem(
    'this line is not UTF-8: the file seems to be in a legacy code page, such as Windows-1252 (Latin-1)',
    {
      place: { file: name, line },
      hint: `${hint} For example: iconv -f WINDOWS-1252 -t UTF-8`,
    },
  );
}

/** The text of a guide or config file, without its byte-order mark. */
export function decodeFile(bytes: Buffer, name: string): Saved & { text: string } {
  const encoding = detect(bytes, name);
  if (encoding !== 'utf-8' && bytes.length % 2) {
    throw new Problem('the file is UTF-16, but ends in the middle of a character', {
      place: { file: name },
      hint: 'Save it again.',
    });
  }
  const text =
    encoding === 'utf-8'
      ? bytes.toString()
      : (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
  const hasBom = text.startsWith('\uFEFF');
  return { encoding, hasBom, text: hasBom ? text.slice(1) : text };
}

export function encodeFile(text: string, { encoding, hasBom }: Saved): Buffer {
  const bytes = Buffer.from(hasBom ? `\uFEFF${text}` : text, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
