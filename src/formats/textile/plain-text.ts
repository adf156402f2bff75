import { decodeNamedCharacterReference } from 'decode-named-character-reference';

// Every span has a bound, so that a long line is still read in linear time.
const OPENS = String.raw`(?<![\p{L}\p{N}_])`;
const CLOSES = String.raw`(?![\p{L}\p{N}_])`;
const TEXT = String.raw`\S(?:.{0,300}?\S)??`;
const STYLES = String.raw`(?:\([^()\s]{1,99}\)|\{[^{}]{1,99}\}|\[[\w-]{1,9}\]){0,3}`;
const MARK = String.raw`\*\*|__|\?\?|[*_+^~%-]`;
const ADDRESS = String.raw`[^\s<>\]]{0,500}[\w/=#&-]`;

interface Span {
  readonly pattern: string;
  /** What its group `text` holds: more markup, text with entities, or the very characters. */
  readonly holds: 'markup' | 'entities' | 'code';
}

/** The leftmost span wins. One with no group `text` shows no words. */
const SPANS: readonly Span[] = [
  { pattern: `${OPENS}@(?<text>[^\\s@](?:[^@]{0,300}[^\\s@])?)@${CLOSES}`, holds: 'code' },
  { pattern: String.raw`\[@(?<text>[^@]{1,300})@\]`, holds: 'code' },
  { pattern: '<code>(?<text>.{0,300}?)</code>', holds: 'code' },
  { pattern: `${OPENS}==(?<text>.{1,300}?)==`, holds: 'entities' },
  { pattern: '<notextile>(?<text>.{0,300}?)</notextile>', holds: 'entities' },
  { pattern: String.raw`\["${STYLES}(?<text>[^"]{1,300}?)(?:\([^()]{1,99}\))?":[^\s\]]{1,500}\]`, holds: 'markup' },
  { pattern: String.raw`"${STYLES}(?<text>[^\s"][^"]{0,300}?)(?:\([^()]{1,99}\))?":${ADDRESS}`, holds: 'markup' },
  {
    pattern: String.raw`${OPENS}![<>=]?${STYLES}[^\s!()]{1,300} ?(?:\([^()]{0,99}\))?!(?::${ADDRESS})?`,
    holds: 'code',
  },
  { pattern: String.raw`\[(?<mark>${MARK})${STYLES}(?<text>${TEXT})\k<mark>\]`, holds: 'markup' },
  {
    pattern: String.raw`${OPENS}(?<!-)(?!--)(?<mark>${MARK})${STYLES}(?<text>${TEXT})\k<mark>${CLOSES}`,
    holds: 'markup',
  },
  // Other tags stay, since `List<T>` in a heading is meant as text.
  {
    pattern: String.raw`</?(?:a|abbr|b|cite|del|em|i|img|ins|kbd|small|span|strong|sub|sup|tt)(?:\s[^<>]{0,300})?>`,
    holds: 'code',
  },
];

const PATTERNS = SPANS.map(({ pattern, holds }) => ({ pattern: new RegExp(pattern, 'uy'), holds }));
const MAY_OPEN = /[@[<="!*_?+^~%-]/g;

function decoded(text: string): string {
  return text.replace(/&(?:#(\d{1,7})|(\w{1,31}));/g, (found, code: string | undefined, name: string) => {
    if (code === undefined) return decodeNamedCharacterReference(name) || found;
    return Number(code) <= 0x10ffff ? String.fromCodePoint(Number(code)) : found;
  });
}

/** The words that a reader sees. Quotes, dashes and dots stay as they were typed. */
export function plainText(source: string): string {
  let [result, done] = ['', 0];
  for (const { index } of source.matchAll(MAY_OPEN)) {
    if (index < done) continue;
    for (const { pattern, holds } of PATTERNS) {
      pattern.lastIndex = index;
      const found = pattern.exec(source);
      if (!found) continue;
      const text = found.groups?.text ?? '';
      result += decoded(source.slice(done, index));
      result += holds === 'markup' ? plainText(text) : holds === 'entities' ? decoded(text) : text;
      done = index + found[0].length;
      break;
    }
  }
  return result + decoded(source.slice(done));
}
