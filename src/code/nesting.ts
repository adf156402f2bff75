import { indentOf, isBlank } from '../text/lines.js';
import { depthOf, depthsAt } from './brackets.js';
import type { LineGroup } from './line-groups.js';
import type { CodeLine } from './tokens.js';

/** How deep a line stands. In YAML a list's items belong to a key at their own indentation. */
export function levelOf({ text }: CodeLine): number {
  const indent = indentOf(text);
  const width = indent.includes('\t') ? indent.replaceAll('\t', '        ').length : indent.length;
  return width + (/^-(?: |$)/.test(text.slice(indent.length, indent.length + 2)) ? 0.5 : 0);
}

/** For each line, whether its indentation says what it belongs to: it has code, and does not go on from the line above. */
function startsOf(lines: readonly CodeLine[]): boolean[] {
  const depths = depthsAt(lines);
  const least = depths.reduce((a, b) => Math.min(a, b));
  return lines.map(
    ({ codeEnd, mode, isDoc, text }, at) =>
      (codeEnd > 0 || (isDoc && !isBlank(text))) &&
      mode.parent === undefined &&
      depths[at] === least &&
      !lines[at - 1]?.text.endsWith('\\'),
  );
}

/** The nearest line above `at` that stands less deep than `level`, or -1. */
export function headAbove(lines: readonly CodeLine[], at: number, level: number): number {
  for (let head = at - 1; head >= 0; head--)
    if (lines[head].codeEnd > 0 && lines[head].mode.kind !== 'string' && levelOf(lines[head]) < level) return head;
  return -1;
}

/**
 * Where indentation has meaning: the groups whose line belongs under another line in one text than in the other.
 * Only lines that both texts have count, so a margin, a wider indentation or a new head makes no difference.
 */
export function nestingDifferences(
  a: readonly CodeLine[],
  b: readonly CodeLine[],
  groups: readonly LineGroup[],
): LineGroup[] {
  if (a.length === 0 || a[0].mode.syntax.freeIndentation) return [];
  const [own, other] = [startsOf(a), startsOf(b)];
  const shared = groups.filter(({ isAlike, start, newStart }) => isAlike && own[start] && other[newStart]);
  const placesIn = (levels: readonly number[]): string[] => {
    const open: number[] = [];
    return levels.map((level, at) => {
      while (open.length > 0 && levels[open.at(-1)!] > level) open.pop();
      const anchor = open.at(-1);
      open.push(at);
      return `${anchor} ${levels[anchor ?? -1] === level}`;
    });
  };
  const places = placesIn(shared.map(({ start }) => levelOf(a[start])));
  const otherPlaces = placesIn(shared.map(({ newStart }) => levelOf(b[newStart])));
  return shared.filter((_, at) => places[at] !== otherPlaces[at]);
}

/** How many lines Python would refuse for their indentation. The parser lets those pass. */
export function indentationErrors(lines: readonly CodeLine[]): number {
  const starts = startsOf(lines);
  const open: number[] = [];
  let [errors, needsSuite] = [0, false];
  lines.forEach((line, at) => {
    if (starts[at]) {
      const level = levelOf(line);
      const isDeeper = level > (open.at(-1) ?? level);
      while (open.length > 0 && open.at(-1)! > level) open.pop();
      if (isDeeper !== needsSuite || (!isDeeper && open.length > 0 && open.at(-1) !== level)) errors++;
      if (open.at(-1) !== level) open.push(level);
    }
    if (starts[at] || line.codeEnd > 0) needsSuite = line.tokens.at(-1)?.key === ':' && line.next.parent === undefined;
  });
  return errors + Number(needsSuite);
}

/** For each line, the line that opens the bracket or the indented part that it stands in, or -1. */
export function enclosingLines(lines: readonly CodeLine[]): number[] {
  const open: number[] = [];
  const { section, freeIndentation } = lines[0]?.mode.syntax ?? {};
  if (section)
    return lines.map(({ text }, at) => {
      if (section.test(text)) open.push(at);
      return open.at(-1) === at ? -1 : (open.at(-1) ?? -1);
    });
  if (!freeIndentation)
    return lines.map((line, at) => {
      if (line.codeEnd === 0) return -1;
      while (open.length > 0 && levelOf(lines[open.at(-1)!]) >= levelOf(line)) open.pop();
      return open[open.push(at) - 2] ?? -1;
    });
  return lines.map((line, at) => {
    const { change, lowest } = depthOf([line]);
    const inner = open.at(-1);
    open.length = Math.max(open.length + lowest, 0);
    const head = (/^\s*(?:[)\]}]|(?:end|fi|done|esac)\s*$)/.test(line.text) ? open.at(-1) : inner) ?? -1;
    for (let depth = lowest; depth < change; depth++) open.push(at);
    return head;
  });
}

/** How many lines repeat the key of another under the same head. The parsers let those pass. */
export function repeatedKeys(lines: readonly CodeLine[]): number {
  const { key: pattern } = lines[0].mode.syntax;
  const heads = pattern ? enclosingLines(lines) : [];
  let part = 0;
  const keys = heads.flatMap((head, at) => {
    const { text, mode, codeEnd } = lines[at];
    if (text.startsWith('---')) part++;
    const key = codeEnd > 0 && !mode.parent ? pattern!.exec(text)?.[0] : undefined;
    return key === undefined ? [] : `${part} ${head} ${key.trim()}`;
  });
  return keys.length - new Set(keys).size;
}

/** For each line of a file, whether a statement of its top level starts there, so that a parser can start there too. */
export function topLevelStarts(lines: readonly CodeLine[]): boolean[] {
  const depths = depthsAt(lines);
  return lines.map(
    ({ text, mode }, at) =>
      at === 0 ||
      (depths[at] === 0 &&
        mode.kind === 'code' &&
        !mode.syntax.section &&
        !mode.parent &&
        isBlank(lines[at - 1].text) &&
        /^(?!else|elif|except|finally|catch)[\w@#]/.test(text)),
  );
}
