import type { Syntax } from './syntax.js';

export interface ScannedLine {
  readonly text: string;
  /** The line, trimmed and without its comments. */
  readonly code: string;
  /** Whether it starts inside a string or a comment. */
  readonly isQuoted: boolean;
  /** How many brackets are open where it starts. */
  readonly depth: number;
}

export interface Scanned {
  readonly lines: readonly ScannedLine[];
  readonly isBalanced: boolean;
}

/** The rest of a longer line is taken as plain code, which keeps the search for closing quotes cheap. */
const LONGEST = 2000;
const STRING = String.raw`"(?:[^"\\]|\\.)*"|(?<![&<])'(?:[^'\\]|\\.)*'`;
const PATTERN = String.raw`(?<=[(=,] ?)\/(?![/*>])(?:[^/\\]|\\.)+\/`;
const HEREDOC = String.raw`<<[~-]?['"]?(?<heredoc>[A-Z]{2,})['"]?(?=[).,]|$)`;

/** Finds comments, long strings and brackets, so that the text inside them is not taken for a declaration. */
export function scan(texts: readonly string[], { comment, longQuotes = [] }: Syntax): Scanned {
  const blockComment = comment.startsWith('//') || comment === '--' ? [String.raw`\/\*`] : [];
  const long = [...blockComment, ...longQuotes].join('|') || '(?!)';
  const token = new RegExp(`(?<long>${long})|${HEREDOC}|${STRING}|(?<comment>${comment})|${PATTERN}|[()[\\]{}]`, 'g');
  let [depth, conditions] = [0, 0];
  let closing: string | undefined;
  const lines = texts.map((text, row): ScannedLine => {
    const start = { text, isQuoted: closing !== undefined, depth: depth + conditions };
    // An include guard stands around all of a file, and groups nothing.
    const isGuard = text.startsWith('#ifndef ') && texts[row + 1] === text.replace('ifndef', 'define');
    if (blockComment.length > 0 && text.startsWith('#if') && !isGuard) conditions++;
    else if (conditions > 0 && text.startsWith('#endif')) conditions--;
    let code = '';
    const searched = text.slice(0, LONGEST);
    for (let at = 0; at < text.length;) {
      if (closing !== undefined) {
        let found = text.indexOf(closing, at);
        while (found > 0 && text[found - 1] === '\\' && text[found - 2] !== '\\')
          found = text.indexOf(closing, found + 1);
        const end = found < 0 ? text.length : found + closing.length;
        if (closing !== '*/') code += text.slice(at, end);
        if (found >= 0) closing = undefined;
        at = end;
        continue;
      }
      token.lastIndex = at;
      const match = token.exec(searched);
      code += text.slice(at, match?.index);
      if (!match || match.groups!.comment) break;
      const { long: opening, heredoc } = match.groups!;
      if (opening !== '/*') code += match[0];
      closing = opening === '/*' ? '*/' : (opening ?? heredoc);
      if (/^[([{]$/.test(match[0])) depth++;
      else if (/^[)\]}]$/.test(match[0])) depth--;
      at = token.lastIndex;
    }
    return { ...start, code: code.trim() };
  });
  const isBalanced = depth === 0 && conditions === 0 && closing === undefined;
  // A miscount would join all that follows, so indentation alone has to do.
  return { isBalanced, lines: isBalanced ? lines : lines.map((line) => ({ ...line, depth: 0 })) };
}
