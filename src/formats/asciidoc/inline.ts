import { printable } from '../escaping.js';
import type { ValueOf } from './page-attributes.js';

const INLINE_SYNTAX =
  /[*`^~+{[\\|#]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|<(?=[<=-])|(?<=[=-])>|&(?=#?\w+;)|-(?=-)|\((?=\(|(?:C|R|TM)\))|\.(?=\.\.)|:(?=:)|(?<![\p{L}\p{N}]);|\$(?=\$)|=(?==*$)/gu;
/** What ends a passthrough in plus signs, or is read before it. */
export const BREAKS_PASSTHROUGH = /[+`]|\$(?=\$)|(?<=pass|stem|math):|:(?=:+(?:\s|$))|;(?=;(?:\s|$))/;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const NAMED_CHARACTERS: Record<string, string> = {
  ...{ empty: '', sp: ' ', nbsp: ' ', plus: '+', pp: '++', cpp: 'C++', asterisk: '*', backtick: '`', caret: '^' },
  ...{ tilde: '~', startsb: '[', endsb: ']', vbar: '|', backslash: '\\' },
};
const PASSTHROUGH = /(\+{2,3}|\$\$)(.+?)\1|(?<![\w+])\+(\S|\S.*?\S)\+(?!\w)|pass:[a-z,]*\[(.*?)(?<!\\)\]/g;
const QUOTED = /(?<!\\)(\*\*|__|``|##)(.+?)\1|(?<![\w\\&])([*_`#])(\S|\S.*?\S)\3(?!\w)/g;
const LONGEST_MARKED_UP = 1000;

/** A backslash stays visible where no markup follows it, and `&lt;` can still open a reference. A number works anywhere. */
export function escaped(text: string): string {
  return printable(text).replace(INLINE_SYNTAX, (found) => `&#${found.charCodeAt(0)};`);
}

export function inline(text: string, keepsCode = false): string {
  if (!keepsCode) return escaped(text);
  // Code needs white space or punctuation on both sides.
  return text
    .split(/(?<=^|[\s(])`([^`\s](?:[^`]*[^`\s])?)`(?=$|[\s).,:;!?])/)
    .map((part, i) => {
      if (i % 2 === 0) return escaped(part);
      return BREAKS_PASSTHROUGH.test(part) || part.endsWith('\\') ? `\`${escaped(part)}\`` : `\`+${printable(part)}+\``;
    })
    .join('');
}

export function withoutEntities(text: string): string {
  return text.replace(/&(?:#(\d{1,5})|#x([\da-f]{1,4})|(amp|lt|gt|quot|apos));/g, (_, code, hex, name: string) =>
    name ? ENTITIES[name] : String.fromCharCode(code ? Number(code) : parseInt(hex as string, 16)),
  );
}

/** What readers see of a heading. */
export function plainText(source: string, valueOf: ValueOf): string {
  if (source.length > LONGEST_MARKED_UP) return withoutEntities(source);
  const passed: string[] = [];
  let text = source
    .replace(PASSTHROUGH, (_, __, ...texts: string[]) => `\0${passed.push(texts[0] ?? texts[1] ?? texts[2]) - 1}\0`)
    .replace(/\[\[[\w:.-]+(?:,[^\]]*)?\]\]|\(\(\(.*?\)\)\)/g, '')
    .replace(/(?:(?:link|xref):|https?:\/\/)[^\s[]+\[([^\]]+)\]/g, '$1');
  for (let before = ''; before !== text;) [before, text] = [text, text.replace(QUOTED, '$2$4')];
  text = text.replace(/\\([*_`#{])|\{([\w-]+)\}/g, (found, escaped: string, name?: string) =>
    name === undefined
      ? escaped
      : (valueOf(name) ?? (Object.hasOwn(NAMED_CHARACTERS, name) ? NAMED_CHARACTERS[name] : found)),
  );
  return withoutEntities(text.trim()).replace(/\0(\d+)\0/g, (found, at: string) => passed[Number(at)] ?? found);
}
