import type { Selector } from '../../model/include.js';
import { indentOf, isBlank } from '../../text/lines.js';

// The ways to pick a part of a file by its content.

/** Sphinx's `:start-after:`, `:start-at:`, `:end-before:` and `:end-at:`. */
export function byText(edge: 'start' | 'end', keepsLine: boolean, text: string): Selector {
  return {
    label: `the text "${text}"`,
    pick(lines, from) {
      // Sphinx never ends before the first line.
      const at = from.findIndex((line, i) => (i > 0 || edge === 'start' || keepsLine) && lines[line].includes(text));
      if (at < 0) return undefined;
      return edge === 'start' ? from.slice(keepsLine ? at : at + 1) : from.slice(0, keepsLine ? at + 1 : at);
    },
  };
}

/** Comments that open and close a named part. The first group of each is the name. */
export interface Anchors {
  readonly noun: string;
  readonly opening: RegExp;
  readonly closing: RegExp;
  /** Whether a part that is never closed runs to the end of the file. */
  readonly mayStayOpen?: boolean;
}

export function byAnchor({ noun, opening, closing, mayStayOpen }: Anchors, name: string): Selector {
  return {
    label: `the ${noun} "${name}"`,
    pick(lines, from) {
      const start = from.findIndex((at) => opening.exec(lines[at])?.[1] === name);
      if (start < 0) return undefined;
      const picked: number[] = [];
      let depth = 0;
      for (const at of from.slice(start + 1)) {
        const closed = closing.exec(lines[at]);
        // A closing comment with no name closes the innermost part.
        if (closed && (closed[1] ? closed[1] === name : depth === 0)) return picked;
        if (closed) depth = Math.max(depth - 1, 0);
        else if (opening.test(lines[at])) depth++;
        else picked.push(at);
      }
      return mayStayOpen ? picked : undefined;
    },
  };
}

const TAG = /\b(tag|end)::(\S+?)\[\](?=$|\s)/;

/** AsciiDoc's tags: `a`, `!a`, `*` for all tagged lines, and `**` for all lines. */
export function byTags(filters: readonly string[]): Selector {
  const wanted = new Map(filters.map((filter) => [filter.replace(/^!/, ''), !filter.startsWith('!')]));
  const named = [...wanted].flatMap(([name, isWanted]) => (isWanted && !name.startsWith('*') ? name : []));
  const outside = wanted.get('**') ?? ![...wanted.values()].includes(true);
  return {
    label: `the tag "${filters.join(';')}"`,
    pick(lines, from) {
      const open: { name: string; isShown: boolean }[] = [];
      const missing = new Set(named);
      const picked = from.filter((at) => {
        const [, kind, name] = TAG.exec(lines[at]) ?? [];
        const isShown = open.at(-1)?.isShown ?? outside;
        if (kind === 'tag') {
          const byWildcard = open.length > 0 && !isShown ? false : wanted.get('*');
          open.push({ name, isShown: wanted.get(name) ?? byWildcard ?? isShown });
          missing.delete(name);
        } else if (kind === 'end' && open.at(-1)?.name === name) open.pop();
        return kind === undefined && isShown;
      });
      return missing.size > 0 || open.some(({ name }) => named.includes(name)) ? undefined : picked;
    },
  };
}

const PYTHON_TOKEN =
  /#.*|"""(?:\\[^]|[^\\])*?"""|'''(?:\\[^]|[^\\])*?'''|"(?:\\[^]|[^\\"\n])*"|'(?:\\[^]|[^\\'\n])*'|\\\n|[()[\]{}\n]/g;

/** The lines of each statement. Strings, brackets and backslashes carry one over several. */
function pythonStatements(lines: readonly string[]): { start: number; end: number }[] {
  const statements = [];
  let [start, line, depth] = [0, 0, 0];
  for (const [token] of `${lines.join('\n')}\n`.matchAll(PYTHON_TOKEN)) {
    line += token.split('\n').length - 1;
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token)) depth = Math.max(depth - 1, 0);
    if (token !== '\n' || depth > 0) continue;
    if (!isBlank(lines[start] ?? '') && !/^\s*#/.test(lines[start])) statements.push({ start, end: line });
    start = line;
  }
  return statements;
}

/** Sphinx's `:pyobject:`: a function, a class or `Class.method`, with its decorators. */
export function byPythonObject(name: string): Selector {
  return {
    label: `the object "${name}"`,
    pick(lines, from) {
      const statements = pythonStatements(lines);
      const open: { name: string; indent: number }[] = [];
      const indentAt = (i: number): number => indentOf(lines[statements[i].start]).length;
      let found: number | undefined;
      for (const [i, { start }] of statements.entries()) {
        while (open.length > 0 && open.at(-1)!.indent >= indentAt(i)) open.pop();
        const defined = /^\s*(?:async\s+)?(?:def|class)\s+([\p{L}\p{N}_]+)/u.exec(lines[start])?.[1];
        if (defined === undefined) continue;
        open.push({ name: defined, indent: indentAt(i) });
        if (open.map((one) => one.name).join('.') === name) found = i;
      }
      if (found === undefined) return undefined;
      let [first, last] = [found, found];
      while (first > 0 && /^\s*@/.test(lines[statements[first - 1].start])) first--;
      while (last + 1 < statements.length && indentAt(last + 1) > indentAt(found)) last++;
      return from.filter((at) => at >= statements[first].start && at < statements[last].end);
    },
  };
}
