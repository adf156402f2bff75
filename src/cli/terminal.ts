import { constants } from 'node:os';
import colours from 'picocolors';
import { type Notice, showPlace } from '../model/problem.js';

// Everything that reaches the terminal passes through here.

export type Palette = ReturnType<typeof colours.createColors>;

function paletteFor(stream: NodeJS.WriteStream): Palette {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return colours.createColors(
    !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb'),
  );
}

export const out = paletteFor(process.stdout);
export const err = paletteFor(process.stderr);

export function isInteractive(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true && !process.env.CI;
}

/** Text from a guide or a repo, on one line, with nothing that a terminal or a CI log would obey. */
export function plain(text: string): string {
  const visible = text.replace(
    /[^\P{Cc}\t]|[\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu,
    (found) => `\\x${found.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  return visible.replace(/^(\s*):(?=:)|#(?=#(?:vso)?\[)/g, (found) => `${found}\u200B`);
}

/** Quoted lines, with a diff's signs in colour. */
export function quoted(text: string, paint: Palette, margin = '  | '): string[] {
  const isDiff = text.startsWith('--- ');
  const signs: Record<string, Palette['red']> = { '+': paint.green, '-': paint.red };
  return text.split(/\r?\n/).map((line) => {
    const colour = /^(---|\+\+\+|@@)/.test(line) ? paint.dim : signs[line[0]];
    return paint.dim(margin) + (isDiff && colour ? colour(plain(line)) : plain(line));
  });
}

export function noticeLines({ place, message, detail, hint }: Notice, label: string, paint: Palette): string[] {
  const head = [place && paint.bold(`${plain(showPlace(place))}:`), label, plain(message)].filter(Boolean).join(' ');
  return [head, ...(detail ? quoted(detail, paint) : []), ...(hint ? [`  ${paint.cyan(plain(hint))}`] : [])];
}

let progress: NodeJS.Timeout | undefined;

export function endProgress(): void {
  if (progress) process.stderr.write('\r\x1b[K');
  clearInterval(progress);
  progress = undefined;
}

/** Shows what long work is doing, on a terminal only, until anything else is printed. */
export function showProgress(activity: string): void {
  if (!process.stderr.isTTY) return;
  endProgress();
  const started = Date.now();
  const draw = (): void => {
    const seconds = Math.floor((Date.now() - started) / 1000);
    process.stderr.write(
      `\r\x1b[K${err.dim(`${plain(activity).slice(0, Math.max(process.stderr.columns - 12, 20))}…${seconds > 0 ? ` ${seconds}s` : ''}`)}`,
    );
  };
  draw();
  progress = setInterval(draw, 500).unref();
}

function write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  endProgress();
  if (lines.length === 0) return;
  const text = `${lines.join('\n')}\n`;
  transcript?.push([stream === process.stderr, text]);
  stream.write(text);
}

let transcript: [isError: boolean, text: string][] | undefined;

/** Gives a list that grows by all that is printed from now on. */
export function keepTranscript(): NonNullable<typeof transcript> {
  return (transcript = []);
}

export function print(lines: readonly string[]): void {
  write(process.stdout, lines);
}

export function printError(lines: readonly string[]): void {
  write(process.stderr, lines);
}

const UNSAFE_IN_JSON = /[\u007f-\u009f\u2028\u2029\u202A-\u202E\u2066-\u2069]|#(?=#(?:vso)?\[)/g;

/** Prints JSON with the `unsafe` characters written as escapes. */
export function printJson(value: unknown, indent = 2, unsafe = UNSAFE_IN_JSON): void {
  const escape = (found: string): string => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`;
  print([JSON.stringify(value, undefined, indent).replace(unsafe, escape)]);
}

export const MOST_LISTED = 40;

/** The lines for the first items of a list, and then how many are left out. */
export function listed<T>(
  items: readonly T[],
  linesOf: (item: T) => string | string[],
  most = MOST_LISTED,
  more = (rest: number) => `… and ${rest} more`,
): string[] {
  return [...items.slice(0, most).flatMap(linesOf), ...(items.length > most ? [more(items.length - most)] : [])];
}

const MOST_WARNINGS = 30;

export function printWarnings(warnings: readonly Notice[]): void {
  const linesOf = (warning: Notice): string[] => noticeLines(warning, err.yellow('warning:'), err);
  printError(listed(warnings, linesOf, MOST_WARNINGS, (rest) => `${rest} more warnings; --json lists them all.`));
}

export function tidyAtSignals(): void {
  process.on('exit', endProgress);
  // A handler runs only between two pieces of work. These commands start no children, so a signal may end them at once.
  if (/^(audit|check|init|link)$/.test(process.argv[2])) return;
  // Exiting, unlike dying of the signal, removes scratch folders and ends child processes.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
}
