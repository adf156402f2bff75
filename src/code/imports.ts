import { depthOf } from './brackets.js';
import { isImport } from './line-kinds.js';
import type { CodeLine } from './tokens.js';

/** For each line, whether it is a part of an import. */
export function importsAmong(lines: readonly CodeLine[]): boolean[] {
  let open = 0;
  return lines.map((line) => {
    const isPart = open > 0 || isImport(line.text.trim());
    if (isPart) open += depthOf([line]).change;
    return isPart;
  });
}

function itemsOf(list: string): string[] {
  return list.split(/[,\n]/).flatMap((item) => item.replace(/[()]/g, '').trim().replace(/\s+/g, ' ') || []);
}

/** Rust's `a::{b, c::{d}}` is `a::b` and `a::c::d`. */
function expanded(tree: string): string[] {
  const next = tree.replace(/([\w:]*)\{([^{}]*)\}/, (_, prefix: string, list: string) =>
    itemsOf(list)
      .map((item) => prefix + item)
      .join(),
  );
  return next === tree ? itemsOf(tree).map((path) => path.replace(/::self$/, '')) : expanded(next);
}

function namesIn(statement: string): string[] {
  const text = statement.replace(/;$/, '').replaceAll("'", '"');
  const [, module, names] = /^from (\S+) import ([^]*)/.exec(text) ?? [];
  if (module) return itemsOf(names).map((name) => `${module} ${name}`);
  const [, bare, braced = '', source] = /^import ([^{]*?)(?:\{([^]*)\})?\s*from (".*")$/.exec(text) ?? [];
  if (source)
    return [...itemsOf(bare), ...itemsOf(braced).map((name) => `{${name}}`)].map((name) => `${source} ${name}`);
  return expanded(text.replace(/^(?:import|(?:pub )?use) /, ''));
}

/** Each name that the lines import, with where it comes from. That is the same however the imports are grouped. */
export function importedNames(lines: readonly CodeLine[]): Set<string> {
  const [isPart, statements]: [boolean[], string[]] = [importsAmong(lines), []];
  lines.forEach(({ text, codeEnd }, at) => {
    const code = text.slice(0, codeEnd).trim();
    if (isPart[at]) statements.push(isImport(code) ? code : `${statements.pop() ?? ''}\n${code}`);
  });
  return new Set(statements.flatMap(namesIn));
}
