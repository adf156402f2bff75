import type { Attribute, CodeMarks, CommandMarkup } from '../../model/format.js';
import { attributeOf } from '../../model/guide.js';
import { withoutEntities } from './inline.js';
import { isPreprocessed, trimmed } from './syntax.js';

const LAST_CALLOUT = /(\\?)(<!?(--)?(?:\d+|\.)\3>)$/;
const COMMENT_BEFORE = /(?:\/\/|#|--|;;|(?<=\s)[;%]) ?$/;
const LONGEST_CALLOUT = 20;

/** Where the callouts that end a line start, the last first. A backslash before one makes it text. */
function calloutsIn(line: string): { at: number; isEscaped: boolean }[] {
  const found = [];
  for (let text = trimmed(line); text.endsWith('>');) {
    const callout = LAST_CALLOUT.exec(text.slice(-LONGEST_CALLOUT));
    if (!callout) break;
    const at = text.length - callout[0].length;
    found.push({ at, isEscaped: callout[1] !== '' });
    text = text.slice(0, text[at - 1] === ' ' ? at - 1 : at);
  }
  return found;
}

function withoutCallouts(line: string): string {
  const callouts = calloutsIn(line);
  const escaped = callouts.findIndex(({ isEscaped }) => isEscaped);
  const first = callouts[(escaped < 0 ? callouts.length : escaped) - 1];
  return first ? line.slice(0, first.at).replace(COMMENT_BEFORE, '').trimEnd() : line;
}

function escape(line: string): string {
  if (isPreprocessed(line)) return `\\${line}`;
  let text = line;
  for (const { at, isEscaped } of calloutsIn(line)) {
    text = `${text.slice(0, at)}\\${text.slice(at)}`;
    // With two backslashes the run of callouts ends here.
    if (isEscaped) break;
  }
  return text;
}

function unescape(line: string): string {
  if (line.startsWith('\\') && isPreprocessed(line.slice(1))) return line.slice(1);
  return calloutsIn(line).reduce(
    (text, { at, isEscaped }) => (isEscaped ? text.slice(0, at) + text.slice(at + 1) : text),
    line,
  );
}

/** What the `quotes` substitution would take for markup. */
const QUOTES = /\*|__|##|``|[\^~](?=\S+[\^~])|(?<!\w)(?:_(?=.*_(?!\w))|#(?=.*#)|`(?=.*`))/;
const inBrackets = (text: string): string => text.replaceAll(']', '\\]');
const outOfBrackets = (text: string): string => text.replaceAll('\\]', ']');
const inHtml = (text: string): string => text.replace(/&(?=#?\w+;)/g, '&amp;').replaceAll('<', '&lt;');

/** The ways to make a command bold. */
const BOLD: readonly (Omit<CommandMarkup, 'opening' | 'remark'> & { opening: RegExp; read(text: string): string })[] = [
  {
    ...{ opening: /^pass:(?:quotes|q)\[\*/, closing: '*]', avoid: QUOTES },
    escape: (text) => inBrackets(inHtml(text)),
    read: (text) => withoutEntities(outOfBrackets(text)),
  },
  { opening: /^pass:[a-z,]+\[\*/, closing: '*]', avoid: QUOTES, escape: inBrackets, read: outOfBrackets },
  {
    ...{ opening: /^pass:[a-z,]*\[<strong>/, closing: '</strong>]' },
    escape: (text) => inBrackets(inHtml(text)),
    read: (text) => withoutEntities(outOfBrackets(text)),
  },
  { opening: /^<strong>/, closing: '</strong>', escape: inHtml, read: withoutEntities },
  { opening: /^\*\*(?=\S)/, closing: '**', avoid: QUOTES, escape: (text) => text, read: (text) => text },
  { opening: /^\*(?=\S)/, closing: '*', avoid: QUOTES, escape: (text) => text, read: (text) => text },
];

/** Without `specialcharacters` the block's text is HTML. */
function isHtml(attributes: readonly Attribute[]): boolean {
  const subs = attributeOf(attributes, 'subs')?.value;
  return subs !== undefined && !/special|verbatim|normal|[+-]|\b[cvn]\b/.test(subs);
}

function boldCommand(attributes: readonly Attribute[], lines: readonly string[]): ReturnType<CodeMarks['boldCommand']> {
  const bold = BOLD.find(({ opening }) => opening.test(lines[0]));
  if (!bold) return undefined;
  const { closing, avoid } = bold;
  const opening = bold.opening.exec(lines[0])![0];
  const [escape, read] =
    closing.startsWith('*') && opening === closing && isHtml(attributes)
      ? [inHtml, withoutEntities]
      : [bold.escape, bold.read];
  const texts = lines.with(0, lines[0].slice(opening.length));
  for (const [last, text] of texts.entries()) {
    // Only a remark may follow. A star with more of the command after it is a glob.
    const ends = [...text.matchAll(/\s+(?=#|\(|$)|$/g)].map(({ index }) => index);
    const end = ends.find((at) => text.endsWith(closing, at));
    if (end !== undefined) {
      const plain = [...texts.slice(0, last), text.slice(0, end - closing.length)].map(read);
      return { lines: plain, markup: { opening, closing, remark: text.slice(end), avoid, escape } };
    }
    if (text.trim() === '' || /^\$ /.test(texts[last + 1] ?? '')) break;
  }
  // Only the first words are bold.
  const end = texts[0].indexOf(closing);
  if (end < 0) return undefined;
  const plain = read(texts[0].slice(0, end)) + texts[0].slice(end + closing.length);
  return { lines: [plain], markup: { opening, closing, remark: '', avoid, escape } };
}

export const ASCIIDOC_CODE_MARKS: CodeMarks = { withoutCallouts, escape, unescape, boldCommand };
