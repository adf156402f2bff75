import type { CodeLine } from './tokens.js';

function codeIn(line: CodeLine | undefined): string {
  return line?.text.slice(0, line.codeEnd).trim() ?? '';
}

export function nextCodeLine(lines: readonly CodeLine[], from: number): number {
  let at = from;
  while (at < lines.length && lines[at].codeEnd === 0) at++;
  return at;
}

/** The nearest line above `at` that has code, or -1. */
export function codeAbove(lines: readonly CodeLine[], at: number): number {
  let above = at - 1;
  while (above >= 0 && lines[above].codeEnd === 0) above--;
  return above;
}

/** Whether line `at` goes on with an expression of the line above it. The items of a list are each their own. */
export function continuesAbove(lines: readonly CodeLine[], at: number): boolean {
  if (!(at in lines) || lines[at].mode.kind !== 'code') return false;
  return (
    /^(?:\.(?!\.)|\?|&&|\|\||[+|] )/.test(codeIn(lines[at])) || /(?:[=+|\\]|&&|\w\.|=>)$/.test(codeIn(lines[at - 1]))
  );
}

/** In code with no semicolons: whether a statement surely ends with this line. */
export function endsStatement(lines: readonly CodeLine[], at: number): boolean {
  const [code, next] = [codeIn(lines[at]), codeIn(lines[nextCodeLine(lines, at + 1)])];
  const previous = codeIn(lines[codeAbove(lines, at)]);
  if (
    lines[at].next.kind !== 'code' ||
    !/(?:[\w)\]'"`]|\+\+|--|= .*\})$/.test(code) ||
    /^[.?:)\]&|+<>{]|^\/>/.test(next) ||
    /[,([]$|(?<!=)>$/.test(previous)
  )
    return false;
  return (
    !/^(?:(?:if|for|while) ?\((?:[^()]|\([^()]*\))*\)$|else$|[@<]|['"]?[\w-]+['"]?: |[\w-]+=["{])/.test(code) ||
    / (?:return|throw) /.test(code)
  );
}

export function endsWithComma({ tokens }: CodeLine): boolean {
  const last = tokens.at(-1);
  return last?.key === ',' && !last.isText;
}

/** What follows a line: another item or statement, a closing bracket, or the end of the text. */
export function whatFollows(lines: readonly CodeLine[], at: number): 'more' | 'closer' | 'end' {
  const first = lines[nextCodeLine(lines, at + 1)]?.tokens[0];
  return !first ? 'end' : !first.isText && ')]}'.includes(first.key) ? 'closer' : 'more';
}

export function withComma({ text, codeEnd }: CodeLine, hasComma: boolean): string {
  return text.slice(0, codeEnd).replace(/,?$/, hasComma ? ',' : '') + text.slice(codeEnd);
}
