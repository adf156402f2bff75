import type { CodeLine, Token } from './tokens.js';

const OPENER_OF: Readonly<Record<string, string>> = { ')': '(', ']': '[', '}': '{' };
/** The elements of HTML that have no closing tag, or need none. */
const UNPAIRED =
  /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr|p|li|dt|dd|td|th|tr|option|html|head|body)$/i;

function isBracket({ key, isText }: Token, { mode }: CodeLine): boolean {
  return !isText && key.length === 1 && (mode.syntax.hasLoneParentheses ? '[]{}' : '()[]{}').includes(key);
}

/** Longer lines are data, and the search for keywords would take long in them. */
const MOST_TOKENS = 200;

/** 1 for each keyword of the line that opens a block, such as Ruby's `do`, and -1 for each that closes one. */
function blockWordsIn({ tokens, mode: { syntax } }: CodeLine): number[] {
  if (!syntax.blockWords || tokens.length > MOST_TOKENS) return [];
  const code = tokens.map(({ key, isText }) => (isText ? '"' : key)).join(' ');
  return [...code.matchAll(syntax.blockWords)].map(([, closer]) => (closer ? -1 : 1));
}

interface Depth {
  /** How many more brackets it opens than it closes. */
  readonly change: number;
  /** How far it goes below the depth at which it starts. Never above 0. */
  readonly lowest: number;
}

const depths = new WeakMap<CodeLine, Depth>();

function depthOfLine(line: CodeLine): Depth {
  let known = depths.get(line);
  if (known) return known;
  let [change, lowest] = [0, 0];
  for (const token of line.tokens)
    if (isBracket(token, line)) lowest = Math.min(lowest, (change += token.key in OPENER_OF ? -1 : 1));
  for (const step of blockWordsIn(line)) lowest = Math.min(lowest, (change += step));
  depths.set(line, (known = { change, lowest }));
  return known;
}

export function depthOf(lines: readonly CodeLine[]): Depth {
  let [change, lowest] = [0, 0];
  for (const line of lines) {
    const own = depthOfLine(line);
    lowest = Math.min(lowest, change + own.lowest);
    change += own.change;
  }
  return { change, lowest };
}

/** For each line, how many brackets are open where it starts, counted from the first line. */
export function depthsAt(lines: readonly CodeLine[]): number[] {
  const found = [0];
  for (const line of lines) found.push(found.at(-1)! + depthOfLine(line).change);
  return found;
}

/** For each kind of bracket and each tag, how many more open than close. Those that come out even are left out. */
export function balanceOf(lines: readonly CodeLine[]): Map<string, number> {
  const balance = new Map<string, number>();
  const count = (name: string, change: number): void => {
    const sum = (balance.get(name) ?? 0) + change;
    if (sum === 0) balance.delete(name);
    else balance.set(name, sum);
  };
  let tags: string[] = [];
  for (const line of lines) {
    const { tokens, mode, text } = line;
    for (const step of blockWordsIn(line)) count(mode.syntax.hasLoneParentheses ? 'fi, done or esac' : 'end', step);
    const countTag = (name: string, change: number): unknown => UNPAIRED.test(name) || count(`<${name}>`, change);
    tokens.forEach((token, i) => {
      const { key, start } = token;
      if (isBracket(token, line)) count(OPENER_OF[key] ?? key, key in OPENER_OF ? -1 : 1);
      if (!mode.syntax.hasTags || (key !== '<' && key !== '/')) return;
      const [, slash, name] = /^<(\/?)([A-Za-z][\w.:-]*)/.exec(text.slice(start, start + 100)) ?? [];
      const before = tokens[i - 1];
      // A `<` just after a name starts its type arguments.
      const isOpening =
        name && !slash && !token.isText && !(before?.end === start && before.kind === 'word' && !before.isText);
      if (isOpening) tags = [...tags.slice(-20), name];
      if (isOpening || (slash && (!token.isText || mode.kind === 'text'))) countTag(name, slash ? -1 : 1);
      if (!token.isText && text.startsWith('/>', start) && tags.length > 0) countTag(tags.pop()!, -1);
    });
  }
  return balance;
}

/** A bracket or tag that is less even after an edit than before it. */
export function unbalancedBy(before: readonly CodeLine[], after: readonly CodeLine[]): string | undefined {
  const [old, now] = [balanceOf(before), balanceOf(after)];
  return [...old.keys(), ...now.keys()].find((name) => now.size > 0 && old.get(name) !== now.get(name));
}
