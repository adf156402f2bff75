import type { GuideFile, Span } from '../model/format.js';
import { groupBy } from '../model/groups.js';
import { attributeOf } from '../model/guide.js';
import { memoized } from '../model/memo.js';
import type { CodeBlock, Pages } from './linked-pages.js';
import { looksLikeMarker } from './marker.js';
import { PROSE_ROLE, proseLines } from './mentions.js';
import { isShell, isTranscript, readCommands } from './shell/shell-block.js';

/** Text of a page that speaks of the code without being a listing of it: inline code, or a line of a command. */
export interface Quote {
  readonly kind: 'inline' | 'command';
  readonly file: GuideFile;
  readonly span: Span;
  readonly text: string;
}

/** Inline code may go on in the next line, but not past a blank one. */
const INLINE_CODE =
  /(?<!`)(`{1,3})((?:[^`\n]|\n(?![ \t]*\n)){1,400})\1(?!`)|<(?:code|tt)\b[^<>\n]*>([^<\n]*)<|(?<![\w@])@([^@`\s][^@`\n]*)@(?!\w)/dg;

export const proseOf = memoized(
  (file: GuideFile) => proseLines(file).map((line) => (looksLikeMarker(file, line) ? '' : line)),
  new WeakMap(),
);

function inlineCodeIn(file: GuideFile): Quote[] {
  const prose = proseOf(file)
    .join('\n')
    .replace(PROSE_ROLE, (role) => role.replace(/./g, ' '));
  let [line, lineStart] = [0, 0];
  return [...prose.matchAll(INLINE_CODE)].flatMap(({ indices }) => {
    let [at, end] = indices![2] ?? indices![3] ?? indices![4];
    return prose
      .slice(at, end)
      .split('\n')
      .map((text): Quote => {
        for (let next; (next = prose.indexOf('\n', lineStart)) >= 0 && next < at; line++) lineStart = next + 1;
        const span = { line, start: at - lineStart, end: at - lineStart + text.length };
        at += text.length + 1;
        return { kind: 'inline', file, span, text };
      });
  });
}

export function holdsCommands({ frame, lines, name }: CodeBlock): boolean {
  return !name && !attributeOf(frame.attributes, 'skip') && (isShell(frame.language, lines) || isTranscript(lines));
}

function commandsIn({ frame, lines }: CodeBlock): Quote[] {
  return readCommands(frame, lines, false).flatMap(({ source, text }) =>
    text.split('\n').flatMap((part, i): Quote | [] => {
      const [{ file }, line] = [frame, source.start + i];
      const start = file.lines[line]?.lastIndexOf(part) ?? -1;
      return start < 0 ? [] : { kind: 'command', file, text: part, span: { line, start, end: start + part.length } };
    }),
  );
}

/** In reading order. */
export function quotesIn({ files, blocks }: Pick<Pages, 'files' | 'blocks'>): Quote[] {
  const commands = groupBy(blocks.filter(holdsCommands).flatMap(commandsIn), ({ file }) => file);
  return files.flatMap((file) =>
    [...inlineCodeIn(file), ...(commands.get(file) ?? [])].sort((a, b) => a.span.line - b.span.line),
  );
}
