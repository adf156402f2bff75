import { decodeBytes, encodeText } from '../../model/files/raw-bytes.js';

const SAFE_WORD = /^[\p{L}\p{N}_@%+=:,./-]+$/u;
// Control characters, raw bytes, and what reorders or breaks a line on screen.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069]/u;
const NAMED: Record<string, string> = { '\n': '\\n', '\t': '\\t', '\r': '\\r', '\\': '\\\\', "'": "\\'" };

export interface Quoting {
  /** The quote to use where it can be, even around a plain word. */
  readonly quote?: '"' | "'";
  /** Characters that the text around the command cannot hold. */
  readonly avoid?: RegExp;
}

function hexEscape(character: string): string {
  return [...encodeText(character)].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
}

/** One shell word, on one line, that means exactly this text. */
export function quoteWord(text: string, { quote, avoid }: Quoting = {}): string {
  if (UNPRINTABLE.test(text) || avoid?.test(text)) {
    const special = new RegExp(`[\\\\']|${UNPRINTABLE.source}${avoid ? `|${avoid.source}` : ''}`, 'gu');
    return `$'${text.replace(special, (found) => NAMED[found] ?? hexEscape(found))}'`;
  }
  if (!quote && SAFE_WORD.test(text)) return text;
  const fitsDouble = !/["$`\\!]/.test(text);
  if (fitsDouble && (quote === '"' || text.includes("'"))) return `"${text}"`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

const SIMPLE_ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
};
const COMMON = String.raw`x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[abeEfnrtv\\]`;
const ESCAPES = {
  printf: new RegExp(String.raw`\\([0-7]{1,3}|['"?]|${COMMON})`, 'g'),
  echo: new RegExp(String.raw`\\(0[0-7]{0,3}|${COMMON})`, 'g'),
};

/** Backslash escapes, as `printf` and `$'…'` read them or as `echo -e` does. */
export function unescapeText(text: string, dialect: keyof typeof ESCAPES): string {
  const byte = (value: number): string => String.fromCharCode(value < 0x80 ? value : 0xdc00 + value);
  const result = text.replace(ESCAPES[dialect], (_, code: string) => {
    if (/^\d/.test(code)) return byte(parseInt(code, 8) & 0xff);
    if (code.length === 1) return SIMPLE_ESCAPES[code] ?? code;
    const value = parseInt(code.slice(1), 16);
    return code[0] === 'x' ? byte(value) : String.fromCodePoint(Math.min(value, 0x10ffff));
  });
  // Escaped bytes may together spell a character.
  return decodeBytes(encodeText(result));
}
