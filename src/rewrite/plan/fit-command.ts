import { posix } from 'node:path';
import type { Command } from 'unbash';
import { textOf } from '../../merge/file-merge.js';
import { projectAt, writesIn } from '../../merge/split-points.js';
import { pathWithin } from '../../model/paths.js';
import type { Target } from '../../model/target.js';
import { builtinFor } from '../../replay/builtins/index.js';
import { nameOfUnit, type Unit } from '../../replay/shell/units.js';
import { quoteWord } from '../../text/shell/quote.js';
import type { Edit } from '../edits/edit.js';
import { quotingIn, removal } from '../new-text/git-words.js';
import { canStandInBlock } from '../new-text/new-block.js';
import type { Context } from './context.js';
import type { Item } from './segments.js';
import type { Trial } from './trial.js';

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

/** The words that name a file which the repo calls by another name. */
function retargeted({ expected }: Context, trial: Trial, unit: Unit, command: Command, target: Target): Replacement[] {
  const { folder, setup } = trial.machine;
  const targets = command.redirects.flatMap((redirect) => (redirect.type === 'Redirect' && redirect.target) || []);
  return [...(/^(echo|printf|git commit)$/.test(nameOfUnit(unit)) ? [] : command.args), ...targets].flatMap((word) => {
    const path = word.type === 'Word' ? pathWithin(setup.root, posix.join(folder, word.value)) : undefined;
    const other = path && expected.renamed(path, target);
    return other && other !== path
      ? [{ pos: word.pos, end: word.end, text: trial.word(other, { avoid: quotingIn(unit).avoid }) }]
      : [];
  });
}

/** New text for a command that writes a file from a heredoc, or with echo or printf. */
export function rewritten(unit: Unit, command: Command, before: string, wanted: string): Replacement | undefined {
  const appends = command.redirects.some(({ operator }) => operator === '>>') || /^tee -a/.test(unit.text);
  const text = appends ? wanted.slice(before.length) : wanted;
  const lines = text.split('\n');
  if (!canStandInBlock(lines) || lines.some((line) => /^\s*(```|~~~|<\/shell>)/.test(line))) return undefined;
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
  if (nameOfUnit(unit) !== 'echo' || args.length === 0 || lines.length !== 2) return undefined;
  const quote = /^["']/.exec(args[0].text)?.[0] as '"' | "'" | undefined;
  return { pos: args[0].pos, end: args.at(-1)!.end, text: quoteWord(lines[0], { quote }) };
}

/** Does a command on the trial. It follows renamed files and changed text, and goes where it now fails. */
export function fitCommand(context: Context, trial: Trial, item: Item, unit: Unit, target: Target): Edit[] {
  const command =
    unit.node?.type === 'Command' && unit.node.name && builtinFor(unit.commands[0]) ? unit.node : undefined;
  const replacements = command ? retargeted(context, trial, unit, command, target) : [];
  const [write, other] = command?.redirects.length
    ? writesIn(context.history, { start: item.index, end: item.index + 1 })
    : [];
  if (command && write && !other) {
    const path = context.expected.renamed(write.path, target);
    const wanted = textOf(context.expected.contentFor(item, write.path, target));
    const before = textOf(trial.machine.project.leaf(path)) ?? '';
    const isAsBefore =
      wanted === textOf(write.after) &&
      before === (textOf(projectAt(context.history, item.index).leaf(write.path)) ?? '');
    const asItIs = trial.fork();
    const isRight =
      isAsBefore ||
      (asItIs.attempt(replaced(unit, replacements)) && textOf(asItIs.machine.project.leaf(path)) === wanted);
    const body = isRight || wanted === undefined ? undefined : rewritten(unit, command, before, wanted);
    const changed = trial.fork();
    if (
      body &&
      changed.attempt(replaced(unit, [...replacements, body])) &&
      textOf(changed.machine.project.leaf(path)) === wanted
    )
      replacements.push(body);
  }
  if (replacements.length === 0) return trial.attempt(unit) ? [] : [removal(unit)];
  const text = replaced(unit, replacements);
  return trial.attempt(text) ? [{ kind: 'unit', unit, text }] : [removal(unit)];
}
