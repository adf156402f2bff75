import { notatedRows } from '../code/notation.js';
import { numberedRowsOf, rulesOf } from '../forms/index.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { isShell, readCommands } from '../guide/shell/shell-block.js';
import type { Block, FileBlock } from '../model/guide.js';
import { isBlank } from '../text/lines.js';
import { isDiffBlock, readerRows } from './reader-rows.js';

// What a block's copy button gives: text that can be pasted into a file or a terminal as it is.

/** The prompts that the guide's shell does not read. A block is such a session if it opens with one. */
const SESSIONS: readonly { prompt: RegExp; continuation?: RegExp; languages?: RegExp }[] = [
  { prompt: /^>>>(?: |$)/, continuation: /^\.\.\.(?: |$)/ },
  { prompt: /^(?:\([\w.-]+\) )?(?:PS\b[^>]*|[A-Z]:\\[^>]*|\.\.\.\\)> ?/, continuation: /^>> / },
  { prompt: /^(?:irb|iex|sqlite|mysql)(?:\([^)]*\))?[\d:]*> /, continuation: /^\s*(?:\.\.\.(?:\(\d+\))?|-)> / },
  {
    prompt: /^> /,
    continuation: /^\.\.\. /,
    languages: /^(console|bat|cmd|doscon|powershell|pwsh|ps1|js|javascript)$/,
  },
];
/** Many guides show a terminal in a block of plain text, or of the wrong language. */
const OPENS_WITH_PROMPT = /^\s*(?:\([\w.-]+\) ?)?(?:[\w.-]+@\S+ ?)?\$ [^\s(=]/;

function sessionInput(language: string, lines: readonly string[]): string[] | undefined {
  const first = lines.find((line) => !isBlank(line)) ?? '';
  const session = SESSIONS.find(({ prompt, languages }) => prompt.test(first) && (languages?.test(language) ?? true));
  if (!session) return undefined;
  let isInput = false;
  return lines.flatMap((line) => {
    const lead = session.prompt.exec(line) ?? (isInput ? session.continuation?.exec(line) : undefined);
    isInput = Boolean(lead);
    return lead ? line.slice(lead[0].length) : [];
  });
}

function shellInput(
  { frame, name, lines: written }: CodeBlock,
  plain: readonly string[],
  reading?: Block,
): readonly string[] | undefined {
  const isShellBlock = reading?.kind === 'command' || (!name && isShell(frame.language, plain));
  const mayBeShell = isShellBlock || OPENS_WITH_PROMPT.test(plain.find((line) => !isBlank(line)) ?? '');
  // A format with marks of its own has them taken off by the shell's reader.
  const lines = frame.file.format.codeMarks ? written : plain;
  const commands = mayBeShell ? readCommands(frame, lines, false) : [];
  if (commands.length === 0) return undefined;
  if (commands.some(({ lead }) => lead !== frame.prefix)) return commands.map(({ text }) => text);
  // A script with no prompts keeps its comments.
  return plain.slice(0, plain.length - commands.at(-1)!.output.length);
}

/** The guide has settled which of a file block's lines are marks, so nothing has to be guessed. */
function fileLines(block: FileBlock): readonly string[] {
  const rows = numberedRowsOf(block) ?? (block.whole ? undefined : notatedRows(block.lines));
  return rows ? rows.filter(({ sign }) => sign !== '-').map(({ text }) => text) : block.lines;
}

/** `reading` is what a complete guide takes the block for, where it is more than an illustration. */
export function copyText(block: CodeBlock, reading?: Block): string {
  if (reading?.kind === 'file' && !rulesOf(reading).isDiff) return fileLines(reading).join('\n');
  const code = readerRows(block, reading).flatMap(({ sign, code }) => (sign === '-' || code === undefined ? [] : code));
  const input = isDiffBlock(block, reading)
    ? undefined
    : (shellInput(block, code, reading) ?? sessionInput(block.frame.language, code));
  return (input ?? code).join('\n');
}

/** In a marker `&` means "then", but a shell would run both commands at once. */
export function markerCopyText(text: string): string {
  return text.replace(/'[^']*'|"(?:\\.|[^\\"])*"|\\.|&+/g, (found) => (found === '&' ? '&&' : found));
}
