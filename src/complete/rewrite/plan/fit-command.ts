import { posix } from 'node:path';
import type { Command } from 'unbash';
import type { Edit } from '../../../editing/edit.js';
import { canStandInBlock } from '../../../editing/new-block.js';
import { nameOfUnit, type Unit } from '../../../guide/shell/units.js';
import { pathWithin } from '../../../model/files/paths.js';
import type { Target } from '../../../model/target.js';
import { quoteWord } from '../../../text/shell/quote.js';
import { respelled } from '../../../text/shell/respell.js';
import { textOf } from '../../merge/file-merge.js';
import { projectAt, writesIn } from '../../merge/split-points.js';
import { builtinFor } from '../../replay/builtins/index.js';
import { quotingIn, removal } from '../new-text/git-words.js';
import type { Context } from './context.js';
import type { Item } from './segments.js';
import type { Trial } from './trial.js';

const MOST_ECHOED_LINES = 4;

interface Replacement {
  readonly pos: number;
  readonly end: number;
  readonly text: string;
}

export function replaced(unit: Unit, replacements: readonly Replacement[]): string {
  return replacements
    .toSorted((a, b) => b.pos - a.pos)
    .reduce(
      (text, { pos, end, text: fresh }) => text.slice(0, pos - unit.start) + fresh + text.slice(end - unit.start),
      unit.text,
    );
}

/** A word with just one of its names changed, where that is all that changed. So `./`, quotes and braces stay. */
function withNamesOf(word: string, path: string, other: string): string | undefined {
  const [old, now] = [path.split('/'), other.split('/')];
  const [at, second] = [...old.keys()].filter((i) => old[i] !== now[i]);
  if (old.length !== now.length || second !== undefined || !/^\w[\w.-]*$/.test(now[at])) return undefined;
  const parts = word.split(/([/"'])/);
  const isSure =
    parts.filter((part) => part === old[at]).length === 1 && old.lastIndexOf(old[at]) === old.indexOf(old[at]);
  return isSure ? parts.with(parts.indexOf(old[at]), now[at]).join('') : undefined;
}

/** The words that name a file which the repo calls by another name. */
function retargeted({ expected }: Context, trial: Trial, unit: Unit, command: Command, target: Target): Replacement[] {
  const { folder, setup } = trial.machine;
  const isForFolders = /^(mkdir|cd|rmdir)$/.test(nameOfUnit(unit));
  const targets = command.redirects.flatMap((redirect) => (redirect.type === 'Redirect' && redirect.target) || []);
  return [...(/^(echo|printf|git commit)$/.test(nameOfUnit(unit)) ? [] : command.args), ...targets].flatMap((word) => {
    const path = word.type === 'Word' ? pathWithin(setup.root, posix.join(folder, word.value)) : undefined;
    const other = path && (isForFolders ? expected.renamedAhead(path, target) : expected.renamed(path, target));
    if (!other || other === path) return [];
    const text = withNamesOf(word.text, path, other) ?? trial.word(other, { avoid: quotingIn(unit).avoid });
    return [{ pos: word.pos, end: word.end, text }];
  });
}

function appends(unit: Unit, command: Command): boolean {
  return command.redirects.some(({ operator }) => operator === '>>') || /^tee -a/.test(unit.text);
}

/** The command's text with only the changed words replaced, so that its variables and quotes stay. */
function edited(unit: Unit, command: Command, old: string, wanted: string): Replacement | undefined {
  const heredoc = command.redirects.find((redirect) => redirect.type === 'HereDoc');
  const { args } = command;
  if (heredoc ? heredoc.delimiter?.quoted : args.length === 0 || !/^(echo|printf)$/.test(nameOfUnit(unit)))
    return undefined;
  const { pos, end } = heredoc?.body ?? { pos: args[0].pos, end: args.at(-1)!.end };
  const source = unit.text.slice(pos - unit.start, end - unit.start);
  const [from, to] = [old, wanted].map((text) =>
    !heredoc && nameOfUnit(unit) === 'echo' ? text.replace(/\n$/, '') : text,
  );
  if (heredoc ? !canStandInCommand(to) : !source.includes('$') || (nameOfUnit(unit) === 'echo' && to.includes('\n')))
    return undefined;
  const escape = (text: string): string =>
    heredoc ? text.replace(/[$`\\]/g, '\\$&') : text.replace(/[$`\\"]/g, '\\$&').replace('\n', '\\n');
  return { pos, end, text: respelled(source, from, to, escape) };
}

function canStandInCommand(text: string): boolean {
  const lines = text.split('\n');
  return canStandInBlock(lines) && !lines.some((line) => /^\s*(```|~~~|<\/shell>)/.test(line));
}

/** New text for a command that writes a file from a heredoc, or with echo or printf. */
export function rewritten(unit: Unit, command: Command, before: string, wanted: string): Replacement | undefined {
  const text = appends(unit, command) ? wanted.slice(before.length) : wanted;
  const lines = text.split('\n');
  if (!canStandInCommand(text)) return undefined;
  const heredoc = command.redirects.find((redirect) => redirect.type === 'HereDoc');
  if (heredoc)
    return {
      pos: heredoc.body.pos,
      end: heredoc.body.end,
      text: heredoc.delimiter?.quoted ? text : text.replace(/[$`\\]/g, '\\$&'),
    };
  const { args } = command;
  if (nameOfUnit(unit) === 'printf' && args.length === 1) {
    const format = text.replace(/[\\%]/g, '$&$&').replaceAll('\n', '\\n').replaceAll('\t', '\\t');
    return { pos: args[0].pos, end: args[0].end, text: quoteWord(format, { quote: "'" }) };
  }
  if (nameOfUnit(unit) !== 'echo' || args.length === 0 || lines.length < 2 || lines.length > MOST_ECHOED_LINES + 1)
    return undefined;
  const quote = /^["']/.exec(args[0].text)?.[0] as '"' | "'" | undefined;
  const words = lines.slice(0, -1).map((line) => quoteWord(line, { quote }));
  const { end } = args.at(-1)!;
  // Shells do not agree on how echo prints several lines.
  if (words.length > 1) return { pos: command.name!.pos, end, text: `printf '%s\\n' ${words.join(' ')}` };
  return { pos: args[0].pos, end, text: words[0] };
}

/** Does a command on the trial. It follows renamed files and changed text, and goes where it now fails. */
export function fitCommand(context: Context, trial: Trial, item: Item, unit: Unit, target: Target): Edit[] {
  const command =
    unit.node?.type === 'Command' && unit.node.name && builtinFor(unit.commands[0]) ? unit.node : undefined;
  const replacements = command ? retargeted(context, trial, unit, command, target) : [];
  const [write, other] = command?.redirects.length
    ? writesIn(context.history, { start: item.index, end: item.index + 1 })
    : [];
  const edits: Edit[] = [];
  if (command && write && !other) {
    const path = context.expected.renamed(write.path, target);
    const folder = posix.dirname(path);
    if (path !== write.path && folder !== '.' && !trial.machine.project.get(folder)) {
      const text = `mkdir -p ${trial.word(folder, { avoid: quotingIn(unit).avoid })}`;
      if (trial.attempt(text)) edits.push({ kind: 'beside', unit, side: 'before', text });
    }
    const wanted = textOf(context.expected.contentFor(item, write.path, target, trial.machine.project.leaf(path)));
    const before = textOf(trial.machine.project.leaf(path)) ?? '';
    const oldBefore = textOf(projectAt(context.history, item.index).leaf(write.path)) ?? '';
    const isAsBefore = wanted === textOf(write.after) && before === oldBefore;
    const gives = (all: readonly Replacement[]): boolean => {
      const fork = trial.fork();
      return fork.attempt(replaced(unit, all)) && textOf(fork.machine.project.leaf(path)) === wanted;
    };
    if (!isAsBefore && wanted !== undefined && !gives(replacements)) {
      const own = (text: string, found: string): string => (appends(unit, command) ? text.slice(found.length) : text);
      const body = [
        edited(unit, command, own(textOf(write.after) ?? '', oldBefore), own(wanted, before)),
        rewritten(unit, command, before, wanted),
      ].find((one) => one && gives([...replacements, one]));
      if (body) replacements.push(body);
    }
  }
  if (replacements.length === 0) return trial.attempt(unit) ? edits : [...edits, removal(unit)];
  const text = replaced(unit, replacements);
  return [...edits, trial.attempt(text) ? { kind: 'unit', unit, text } : removal(unit)];
}
