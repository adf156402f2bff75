import type { CommandMarkup, Frame } from '../../model/format.js';
import { type CommandBlock, placeIn } from '../../model/guide.js';
import { isBlank } from '../../text/lines.js';
import { CommandScanner, straightenQuotes } from '../../text/shell/scan.js';
import { withReadiness } from './readiness.js';

const SCRIPT_LANGUAGES = /^(sh|bash|shell|zsh|shellscript)$/;
const SESSION_LANGUAGES = /^(console|shell-session|sh-session|shellsession|terminal)$/;
const WINDOWS_PROMPT = /^\s*(?:\([\w.-]+\) )?(?:PS\b[^>]*|[A-Z]:\\[^>]*|\.\.\.\\)>/;
const PROMPT =
  /^ {0,3}(?:\([\w. -]+\) ?)?(?:\[[^\]]+\] ?|[\w.-]+@[\w.-]+(?:[: ][^\s$%]*)? ?|(?:[\w.-]+:)?[~/][^\s$%]* ?|[a-z][\w.-]*(?=\$))?[$%❯](?:[ \t\u00A0]+|$)/;

const ROOT_PROMPT = /^(?:\([\w. -]+\) ?)?(?:\[[\w.-]+@[^\]]+\]|[\w.-]+@[\w.-]+:[~/][^\s#]*|[~/] )#(?: +|$)/;

/** Output has these shapes too, so one is a prompt only in a block that opens with it. */
const BARE_PROMPTS = [
  /^(?:\([\w. -]+\) ?)?~(?:[ \u00A0]+|$)/,
  /^(?:\([\w. -]+\) ?)?(?:[\w.-]+@[\w.-]+[ :])?~[^\s>]*(?: \([^)]+\))?>(?: +|$)/,
  /^(?:\([\w. -]+\) ?)?➜(?: {2}[^\s:]+(?: git:\([^)]+\))?(?: ✗)?(?: +|$)| (?![ A-Z])|$)/,
  /^(?:~\S* )?[λ»›▶](?: +|$)/,
];

/** In a session, this is the prompt of Windows. Before just a file's name, it is a redirection. */
const ANGLE_PROMPT = /^> +(?=\S)(?![\w./-]*[./]\w+\s*$)/;

/** With this, npm begins to echo a script. The next line is the script's command. */
const NPM_BANNER = /^> \S+@\d\S* /;

/**
 * What no command begins with: dots, a tag such as `[info]`, an arrow, a rule, a tick, a capitalised sentence,
 * or the prompt of another program.
 */
const OUTPUT =
  /^(?:\.\.\.\s*$|\[[\w:.-]+\] |[=-]> |[=-]{2,} |[✓✔✗✖➜]|(?!Rscript)[A-Z][a-z]+:? \w+:? \w|>>> |(?:sqlite|mysql|irb\S*|iex\S*)> |> \S+@\d\S* )/;

const LONGEST_BOLD = 200;

function promptOf(line: string, bare?: RegExp): string | undefined {
  const start = line.slice(0, 300);
  const prompt = (PROMPT.exec(start) ?? ROOT_PROMPT.exec(start) ?? bare?.exec(start))?.[0];
  // curl's progress table starts with a percent sign.
  return prompt === undefined || /^\s*% Total\s/.test(line) ? undefined : prompt;
}

function barePromptIn(lines: readonly string[], isScript: boolean): RegExp | undefined {
  const first = lines.find((line) => !isComment(line))?.slice(0, 300) ?? '';
  if (promptOf(first) !== undefined || NPM_BANNER.test(first)) return undefined;
  return [...BARE_PROMPTS, ...(isScript && !hasPrompt(lines) ? [ANGLE_PROMPT] : [])].find((bare) => bare.test(first));
}

/** Whether the lines open with a shell's prompt. `%` also starts a comment or a directive, so it is no proof. */
export function isTranscript(lines: readonly string[]): boolean {
  const first = lines.find((line) => !isBlank(line)) ?? '';
  return /^(?!.*%)[^]*[$❯#]\s+$/.test(promptOf(first) ?? '') && !/^\s*\$\s+[=.(]/.test(first);
}

export function isShell(language: string, lines: readonly string[]): boolean {
  if (language === '') return /^\$[ \u00A0]/.test(lines.find((line) => !isBlank(line)) ?? '');
  return (
    (SCRIPT_LANGUAGES.test(language) || SESSION_LANGUAGES.test(language)) &&
    !lines.some((line) => WINDOWS_PROMPT.test(line))
  );
}

function isComment(text: string): boolean {
  return isBlank(text) || text.trimStart().startsWith('#');
}

/** Where the command that starts at `start` ends, with its text. */
function readCommand(
  lines: readonly string[],
  start: number,
  prompt: string,
): { text: string; end: number; continuation: string } {
  const scanner = new CommandScanner();
  const parts = [straightenQuotes(lines[start].slice(prompt.length))];
  scanner.feed(parts[0]);
  const continuation = (prompt && /^(?:heredoc)?>(?: |$)/.exec(lines[start + 1] ?? '')?.[0].replace(/>$/, '> ')) || '';
  let end = start + 1;
  for (; !scanner.isComplete && end < lines.length; end++) {
    const line = lines[end];
    parts.push(line.startsWith(continuation.trimEnd()) ? line.slice(continuation.length) : line);
    scanner.feed(parts.at(-1)!);
  }
  return { text: parts.join('\n'), end, continuation };
}

/** A `$ ` inside a heredoc or a quote is no prompt. */
function hasPrompt(lines: readonly string[]): boolean {
  for (let at = 0; at < lines.length;) {
    if (promptOf(lines[at]) !== undefined) return true;
    const { end } = readCommand(lines, at, '');
    // A quote that never closes is more likely output than a command.
    if (end === lines.length && !lines[at].includes('<<'))
      return lines.slice(at).some((line) => promptOf(line) !== undefined);
    at = end;
  }
  return false;
}

/** A shell block's lines as readers see them, and the markup of each command that is bold, by its first line. */
export function withoutMarkup(
  frame: Pick<Frame, 'file' | 'attributes'>,
  written: readonly string[],
): { lines: readonly string[]; markups: Map<number, CommandMarkup> } {
  const { codeMarks } = frame.file.format;
  const markups = new Map<number, CommandMarkup>();
  if (!codeMarks) return { lines: written, markups };
  const lines = written.map((line) => codeMarks.unescape(codeMarks.withoutCallouts(line)));
  if (!hasPrompt(lines)) return { lines, markups };
  for (let at = 0; at < lines.length;) {
    const prompt = promptOf(lines[at]);
    const bold =
      prompt &&
      codeMarks.boldCommand(frame.attributes, [
        lines[at].slice(prompt.length),
        ...lines.slice(at + 1, at + LONGEST_BOLD),
      ]);
    if (bold) {
      lines.splice(at, bold.lines.length, prompt + bold.lines[0], ...bold.lines.slice(1));
      markups.set(at, bold.markup);
    }
    at = prompt ? readCommand(lines, at, prompt).end : at + 1;
  }
  return { lines, markups };
}

/** The commands of a shell block. Together they cover its body: comments go with the command after them. */
export function readCommands(frame: Frame, written: readonly string[], forced: boolean): CommandBlock[] {
  // A command keeps the marks that make it bold apart from its text. Output is just what readers see.
  const { lines, markups } = withoutMarkup(frame, frame.source ?? written);
  const shown = frame.source ? withoutMarkup(frame, written).lines : lines;
  const isScript = forced || (frame.file.format.reader.hasBareCommands && SCRIPT_LANGUAGES.test(frame.language));
  const bare = barePromptIn(lines, isScript);
  const prompted = bare !== undefined || hasPrompt(lines);
  if (!prompted && !isScript) return [];
  const found: (ReturnType<typeof readCommand> & { start: number; prompt: string })[] = [];
  let outputStart = lines.length;
  for (let at = 0; at < lines.length;) {
    if (!prompted && !forced && OUTPUT.test(lines[at])) {
      outputStart = at;
      break;
    }
    if (bare && NPM_BANNER.test(lines[at])) {
      at += 2;
      continue;
    }
    const prompt = prompted ? promptOf(lines[at], bare) : '';
    if (prompt === undefined || isComment(lines[at].slice(prompt.length))) {
      at++;
      continue;
    }
    found.push({ ...readCommand(lines, at, prompt), start: at, prompt });
    at = found.at(-1)!.end;
  }

  const offset = frame.body.start;
  const startOf = (i: number): number =>
    i === 0 ? 0 : i === found.length ? lines.length : prompted ? found[i].start : found[i - 1].end;
  const commands = found.map(({ text, start, end, prompt, continuation }, i): CommandBlock => ({
    kind: 'command',
    frame,
    start: offset + startOf(i),
    end: offset + startOf(i + 1),
    source: { start: offset + start, end: offset + end },
    place: placeIn(frame.file, offset + start),
    text,
    lead: frame.prefix + prompt,
    trail: '',
    continuation: frame.prefix + continuation,
    markup: markups.get(start),
    isMarker: false,
    output: prompted || (i === found.length - 1 && outputStart < lines.length) ? shown.slice(end, startOf(i + 1)) : [],
  }));
  return withReadiness(frame, commands);
}
