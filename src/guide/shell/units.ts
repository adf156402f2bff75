import { type Command, forEachChild, parse, type Statement, type SyntaxNode } from 'unbash';
import type { CommandBlock } from '../../model/guide.js';
import { LIMITS } from '../../model/limits.js';
import { memoized } from '../../model/memo.js';
import { Problem } from '../../model/problem.js';
import { isComplete } from '../../text/shell/scan.js';
import { plainCommands } from './plain-commands.js';

/** One of the commands that `&&`, `;` or a marker's `&` chain. It is allowed, skipped and edited whole. */
export interface Unit {
  readonly kind: 'unit';
  readonly block: CommandBlock;
  readonly text: string;
  /** Its place in the block's text. */
  readonly start: number;
  readonly end: number;
  /** Absent where only a real shell can run it, or where it has a fault. */
  readonly node?: SyntaxNode;
  /** The words of each command inside it, before expansion. */
  readonly commands: readonly (readonly string[])[];
  /** Whether `&&` joins it to the unit before. */
  readonly isJoined?: boolean;
  /** The statement that it is a part of, where that is to run in the background. */
  readonly background?: SyntaxNode;
  readonly fault?: Problem;
  /** Where its fault is a placeholder: its syntax, with a word in that place. */
  readonly sketch?: SyntaxNode;
}

const UNDERSTOOD = new Set(
  `Script Statement CompoundList Command Pipeline Negation AndOr Subshell BraceGroup Redirected For Word Assignment Redirect
  HereString HereDoc HereDocDelimiter HereDocBody FileDescriptor Literal Glob SingleQuoted DoubleQuoted AnsiCQuoted
  SimpleExpansion ParameterExpansion Default CommandExpansion BraceExpansion`.split(/\s+/),
);
const QUOTED_OR_COMMENT = /\$'(?:[^'\\]|\\.)*'|\\.|"(?:[^"\\]|\\.)*"|'[^']*'|\s#.*/g;
const PLACEHOLDER = /(?<![<A-Za-z\d])<\p{L}[\p{L}\w ./@:,|-]{0,60}(?<! )>|(?<=\s)\{[A-Za-z]+(?: [A-Za-z]+){1,12}\}/gu;

function isUnderstood(node: SyntaxNode): boolean {
  if (node.type === 'ParameterExpansion') return !node.prefix && !node.index;
  if (node.type === 'Default') return node.operator.endsWith('-');
  if (node.type === 'Script') return !node.errors?.length;
  return UNDERSTOOD.has(node.type);
}

export function wordsOf(command: Command): string[] {
  return command.name
    ? [command.name.value, ...command.args.map((arg) => (arg.type === 'Word' ? arg.value : arg.text))]
    : [];
}

/** The commands in a node, or undefined where it has syntax that is not interpreted here. */
function commandsIn(root: SyntaxNode): string[][] | undefined {
  const commands: string[][] = [];
  let understood = true;
  const visit = (node: SyntaxNode, depth: number): void => {
    understood &&= isUnderstood(node) && depth < LIMITS.nesting;
    if (!understood) return;
    if (node.type === 'Command' && node.name) commands.push(wordsOf(node));
    forEachChild(node, (child) => visit(child, depth + 1));
  };
  visit(root, 0);
  return understood ? commands : undefined;
}

/** Outside quotes, comments and a heredoc's body. */
function placeholdersIn(text: string): RegExpExecArray[] {
  if (!/[<{]/.test(text)) return [];
  const source = text.includes('<<') ? text.split('\n', 1)[0] : text;
  return [...source.replace(QUOTED_OR_COMMENT, (found) => '"'.repeat(found.length)).matchAll(PLACEHOLDER)];
}

function placeholderFault({ place }: CommandBlock, placeholder: string): Problem {
  return new Problem(`${placeholder} looks like a placeholder`, {
    place,
    hint: 'Write a real value, or skip the command: mark its block `skip`, or pass --skip with its first words.',
  });
}

function faultIn(block: CommandBlock, errors: readonly { message: string }[]): Problem | undefined {
  const { text, place } = block;
  if (text.includes('<<') && !isComplete(text)) {
    return new Problem('this heredoc or quote is never closed', {
      place,
      hint: 'End a heredoc with its word, alone on a line.',
    });
  }
  if (errors.length === 0) return undefined;
  return new Problem(`this command cannot be read: ${errors[0].message}`, {
    place,
    detail: text.split('\n', 1)[0].slice(0, 200),
    hint: 'Check its quotes and brackets. If it is output, put "$ " before the commands of its block; or mark the block `skip`.',
  });
}

function chainOf(node: SyntaxNode): readonly SyntaxNode[] {
  return node.type === 'AndOr' && node.operators.every((operator) => operator === '&&') ? node.commands : [node];
}

/** In a marker `&` means "then". So it does before `git add` or `git commit` on the same line, which is a marker's style. */
function backgroundsIn(block: CommandBlock, statements: readonly Statement[]): Statement[] {
  if (block.isMarker) return [];
  const lastGit = statements.findLastIndex(({ pos, end }) => /^git\s+(add|commit)\b/.test(block.text.slice(pos, end)));
  return statements.filter(
    ({ background }, i) =>
      (background && (i > lastGit || block.ready)) || (block.impliesAmpersand && i === statements.length - 1),
  );
}

function readUnits(block: CommandBlock): Unit[] {
  const line = block.text;
  const plain = block.isMarker ? plainCommands(line) : undefined;
  if (plain)
    return plain.map((node) => {
      const { pos: start, end } = node;
      return {
        kind: 'unit',
        block,
        text: line.slice(start, end),
        start,
        end,
        node,
        isJoined: false,
        commands: [wordsOf(node)],
      };
    });
  const placeholders = placeholdersIn(line);
  // With a word for each placeholder, the line parses, and only the commands that have one are at fault.
  let [filled, from] = ['', 0];
  for (const { 0: found, index } of placeholders)
    [filled, from] = [filled + line.slice(from, index) + '_'.repeat(found.length), index + found.length];
  const script = parse(filled + line.slice(from));
  const unreadable = faultIn(block, script.errors ?? []);
  if (unreadable) {
    const fault = placeholders.length > 0 ? placeholderFault(block, placeholders[0][0]) : unreadable;
    return [
      { kind: 'unit', block, text: line, start: 0, end: line.length, commands: [line.trim().split(/\s+/)], fault },
    ];
  }
  const chains = script.commands.map(({ command }) => chainOf(command));
  const [chain, joined] = [chains.flat(), new Set(chains.flatMap((nodes) => nodes.slice(1)))];
  // A heredoc's body follows the whole line, so a command that has one can only be split from those before it.
  const heredocAt = block.text.includes('\n')
    ? chain.findIndex((node) => /<<(?!<)/.test(block.text.slice(node.pos, node.end)))
    : -1;
  const nodes = heredocAt >= 0 && heredocAt < chain.length - 1 ? [script] : chain;
  const backgrounds = backgroundsIn(block, script.commands);
  return nodes.map((node): Unit => {
    const commands = commandsIn(node);
    const end = heredocAt >= 0 && node === nodes.at(-1) ? block.text.length : node.end;
    const text = block.text.slice(node.pos, end);
    const placeholder = placeholders.find(({ index }) => node.pos <= index && index < end)?.[0];
    const unit: Unit = {
      kind: 'unit',
      block,
      text,
      start: node.pos,
      end,
      node: commands && node,
      isJoined: joined.has(node) && !block.isMarker,
      background: backgrounds.find((statement) => chainOf(statement.command).includes(node)),
      commands: commands ?? [['bash', '-c', text]],
    };
    return placeholder
      ? { ...unit, node: undefined, sketch: unit.node, fault: placeholderFault(block, placeholder) }
      : unit;
  });
}

export const unitsOf = memoized(readUnits, new WeakMap());

/** Where git's own options end and its subcommand stands. */
export function subcommandAt(words: readonly string[]): number {
  let at = 1;
  while (words[at]?.startsWith('-')) at += /^-[cC]$/.test(words[at]) ? 2 : 1;
  return at;
}

/** `cd`, or `git commit`. */
export function nameOfCommand(words: readonly string[]): string {
  return words[0] === 'git' ? `git ${words[subcommandAt(words)] ?? ''}`.trim() : (words[0] ?? '');
}

/** The name of a unit that is one plain command, else ''. */
export function nameOfUnit(unit: Unit): string {
  return unit.node?.type === 'Command' && unit.node.name ? nameOfCommand(unit.commands[0]) : '';
}

export function commits(unit: Unit): boolean {
  return unit.node
    ? unit.commands.some((words) => nameOfCommand(words) === 'git commit')
    : /\bgit\s+commit\b/.test(unit.text);
}
