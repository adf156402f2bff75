import { bracketBalance, isImport, isPreamble } from '../../code/line-kinds.js';
import { hasText, type Shown } from './nesting.js';

const KEYWORDS = /^(?:import|type|use|using|static|require|include|as|self)$/;

/** The line after the import that begins at a line. It may be wrapped over several. */
function importEnd(lines: readonly string[], start: number): number {
  let [end, open] = [start + 1, bracketBalance([lines[start]])];
  while (open > 0 && end < lines.length) open += bracketBalance([lines[end++]]);
  return end;
}

/** The line after the first run of imports, or 0 where there is none. */
export function importsEnd(lines: readonly string[]): number {
  let end = 0;
  for (let at = lines.findIndex(isImport); at >= 0 && at < lines.length;) {
    if (isImport(lines[at])) at = end = importEnd(lines, at);
    else if (hasText(lines[at]) && !isPreamble(lines[at])) break;
    else at++;
  }
  return end;
}

export function startsWithImport(lines: readonly string[]): boolean {
  return isImport(lines.find((line) => hasText(line) && !isPreamble(line)) ?? '');
}

/** The names that an import brings in, without the module that they come from. */
function namesOf(line: string): string[] {
  const bound = line.slice(0, 1000).replace(/^from \S+| from .*|\/\/.*| # .*/g, '');
  const words = /['"<]/.test(bound) ? bound.match(/[^\s'"<>;#]+/g) : bound.match(/\b[\w$]+\b(?!\.|::|\\)/g);
  return (words ?? []).filter((word) => !KEYWORDS.test(word));
}

/** The import that begins at a line, on one line. */
export function importAt(lines: Shown, start: number): string {
  const near = lines.slice(start, start + 100).map((line) => line?.replace(/\/\/ .*| # .*/, '').trim() ?? '');
  return near.slice(0, importEnd(near, 0)).join(' ');
}

/** Whether one import can be a new version of another. */
export function importsSameName(line: string, other: string): boolean {
  const names = namesOf(other.trim());
  return namesOf(line.trim()).some((name) => names.includes(name));
}
