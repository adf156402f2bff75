import braces from 'braces';
import { type Command, parse, type ParsedScript, type Word, type WordPart } from 'unbash';
import { SCRATCH } from '../../../model/external-command.js';
import { LIMITS } from '../../../model/limits.js';
import { unescapeText } from '../../../text/shell/quote.js';
import { nameOfJob } from '../builtins/jobs.js';
import { spelledFolder } from '../builtins/state.js';
import { countBytes } from '../disk.js';
import type { Machine, Work } from '../machine.js';
import { HOME } from '../scratch-paths.js';
import { escapeGlob, expandGlob, tooManyWords } from './glob.js';

export interface Expander {
  readonly machine: Machine;
  /** Runs `$(…)` and gives what it printed. */
  readonly substitute: (script: ParsedScript) => Work<string>;
}

type Role = 'literal' | 'glob' | 'split';

interface Piece {
  readonly text: string;
  readonly role: Role;
}

function lookUp(machine: Machine, name: string): string | undefined {
  if (name === '_') return machine.lastWord;
  if (name === '!') return nameOfJob({ id: machine.startedJobs });
  const folders: Record<string, string | undefined> = {
    HOME,
    PWD: spelledFolder(machine),
    OLDPWD: machine.previousFolder,
  };
  const folder = Object.hasOwn(folders, name) ? folders[name] : undefined;
  return machine.variables.get(name)?.value ?? (folder === undefined ? undefined : `${SCRATCH}/${folder}`);
}

function valueOf(machine: Machine, name: string): string {
  const value = lookUp(machine, name);
  if (value === undefined) {
    machine.warn(
      `$${name} is not set in the guide, so it is empty`,
      "Set it first. To keep the dollar sign, use single quotes, or <<'EOF' for a heredoc.",
    );
  }
  countBytes(machine, value?.length ?? 0);
  return value ?? '';
}

function* piecesOf(
  expander: Expander,
  parts: readonly WordPart[],
  quoted: boolean,
  bare: Role = 'literal',
): Work<Piece[]> {
  const pieces: Piece[] = [];
  const role = quoted ? 'literal' : 'split';
  for (const part of parts) {
    if (part.type === 'DoubleQuoted') {
      pieces.push({ text: '', role: 'literal' }, ...(yield* piecesOf(expander, part.parts, true)));
    } else if (part.type === 'AnsiCQuoted') {
      pieces.push({ text: unescapeText(part.text.slice(2, -1), 'printf').split('\0', 1)[0], role: 'literal' });
    } else if (part.type === 'SimpleExpansion') {
      pieces.push({ text: valueOf(expander.machine, part.text.slice(1)), role });
    } else if (part.type === 'ParameterExpansion') {
      const { operation, parameter } = part;
      const value = operation ? lookUp(expander.machine, parameter) : valueOf(expander.machine, parameter);
      if (operation) countBytes(expander.machine, value?.length ?? 0);
      const takesDefault =
        operation?.type === 'Default' && (value === undefined || (value === '' && operation.operator === ':-'));
      if (!takesDefault) pieces.push({ text: value ?? '', role });
      else if (quoted) pieces.push({ text: yield* expandText(expander, operation.operand), role });
      else pieces.push(...(yield* piecesOfWord(expander, operation.operand, 'split')));
    } else if (part.type === 'CommandExpansion') {
      pieces.push({ text: part.script ? yield* expander.substitute(part.script) : '', role });
    } else {
      const isBare = part.type === 'Literal' && !part.text.includes('\\');
      const own = part.type === 'Glob' && !quoted ? 'glob' : isBare ? bare : 'literal';
      pieces.push({ text: 'value' in part ? part.value : part.text, role: own });
    }
  }
  return pieces;
}

function* piecesOfWord(expander: Expander, word: Word, bare: Role = 'literal'): Work<Piece[]> {
  const pieces: Piece[] = word.parts
    ? yield* piecesOf(expander, word.parts, false, bare)
    : [{ text: word.value, role: word.text.includes('\\') ? 'literal' : bare }];
  if (/^~(\/|$)/.test(word.text))
    pieces[0] = { ...pieces[0], text: valueOf(expander.machine, 'HOME') + pieces[0].text.slice(1) };
  return pieces;
}

/** A word as one text, as in an assignment. */
export function* expandText(expander: Expander, word: Word): Work<string> {
  return (yield* piecesOfWord(expander, word)).map(({ text }) => text).join('');
}

/** In an assignment, `~` is the home after a colon too: `PATH=$PATH:~/bin`. */
export function* expandValue(expander: Expander, word: Word): Work<string> {
  const text = yield* expandText(expander, word);
  return /['"\\]/.test(word.text) || !word.text.includes(':~')
    ? text
    : text.replace(/:~(?=[/:]|$)/g, () => `:${valueOf(expander.machine, 'HOME')}`);
}

export function* expandQuoted(expander: Expander, parts: readonly WordPart[]): Work<string> {
  return (yield* piecesOf(expander, parts, true)).map(({ text }) => text).join('');
}

function withBracesExpanded(word: Word): Word[] {
  const part = word.parts?.find(({ type }) => type === 'BraceExpansion');
  if (!part) return [word];
  // Lists multiply: an upper bound on the result is checked before any of it is made.
  const ranges = [...word.text.matchAll(/(-?\d+)\.\.(-?\d+)/g)].map(
    ([, first, last]) => Math.abs(Number(last) - Number(first)) + 1,
  );
  const lists = word.text.split('}').map((list) => (/[a-z]\.\.[a-z]/i.test(list) ? 58 : list.split(',').length));
  if ([...ranges, ...lists].reduce((product, size) => product * size, 1) > LIMITS.words || word.text.length > 9999)
    throw tooManyWords();
  const options = { expand: true, keepEscaping: true, keepQuotes: true, rangeLimit: LIMITS.words };
  return braces(part.text, options).flatMap((choice) => {
    const text = word.text.slice(0, part.pos - word.pos) + choice + word.text.slice(part.end - word.pos);
    if (text === word.text) return [word];
    return (parse(`: ${text}`).commands[0].command as Command).args.flatMap((arg) =>
      arg.type === 'Word' ? withBracesExpanded(arg) : [],
    );
  });
}

function fieldsOf(pieces: readonly Piece[]): Piece[][] {
  const fields: Piece[][] = [[]];
  for (const piece of pieces) {
    if (piece.role !== 'split') fields.at(-1)!.push(piece);
    else {
      piece.text.split(/[ \t\n]+/, LIMITS.words + 1).forEach((text, i) => {
        if (i > 0) fields.push([]);
        if (text !== '') fields.at(-1)!.push({ text, role: /[*?[\]]/.test(text) ? 'glob' : 'literal' });
      });
    }
  }
  return fields.filter((field) => field.length > 0);
}

/** Braces, variables, `$(…)`, splitting and globs, in the shell's order. */
export function* expandWords(expander: Expander, words: readonly Word[]): Work<string[]> {
  const result: string[] = [];
  for (const written of words) {
    if (!written.parts && written.text[0] !== '~') {
      result.push(written.value);
      continue;
    }
    for (const word of withBracesExpanded(written)) {
      for (const field of fieldsOf(yield* piecesOfWord(expander, word))) {
        const isPattern = field.some(({ role }) => role === 'glob');
        const pattern = isPattern
          ? field.map(({ text, role }) => (role === 'glob' ? text : escapeGlob(text))).join('')
          : '';
        const matches = isPattern ? expandGlob(expander.machine, pattern) : [];
        for (const text of matches.length > 0 ? matches : [field.map((piece) => piece.text).join('')])
          result.push(text);
        if (result.length > LIMITS.words) throw tooManyWords();
      }
    }
  }
  return result;
}
