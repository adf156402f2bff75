import { indentOf } from '../../text/lines.js';

/** What an import takes, and from where. */
export interface Imported {
  readonly source: string;
  /** The names that it binds. */
  readonly names: readonly string[];
}

/** Each has the groups `source` and `list`. Quotes are double by now. */
const SPELLINGS = [
  /^import (?:type )?(?<list>.+) from (?<source>"[^"]*")/,
  /^from (?<source>\S+) import (?<list>.+)/,
  /^(?:const|let|var) (?<list>[^=]+)= require\((?<source>.*)\)/,
  /^(?:pub\S* )?use (?<source>[\w:]+)::(?<list>.+)/,
];
const GO_IMPORT = /(?:[\w.]+ )?"[^"]*"/g;

function nameOfItem(item: string): string {
  return /[\w$*]+$/.exec(item.trim().slice(-100))?.[0] ?? '';
}

export function importedBy(code: string): Imported {
  if (/^import (?:\(|(?:[\w.]+ )?"[^"]*"$)/.test(code))
    return { source: '', names: code.slice(7).match(GO_IMPORT) ?? [] };
  const groups = SPELLINGS.map((spelling) => spelling.exec(code)?.groups).find(Boolean);
  if (!groups) return { source: code, names: [code.replace(/;$/, '')] };
  const names = groups.list.split(/[,{}();]/).map(nameOfItem);
  // These bind no name of their own, so that two sources can both have them.
  const own = names.filter(Boolean).map((name) => (/^(?:\*|self|_)$/.test(name) ? `${name} ${groups.source}` : name));
  return { source: groups.source, names: own };
}

/** The lines of an import with the given names of another added to its list. Undefined where one has no plain list. */
export function withNames(lines: readonly string[], other: string, names: readonly string[]): string[] | undefined {
  const isGo = names[0].endsWith('"');
  const listed = (/[{(]([^{}()]*)[})]/.exec(other) ?? / import (.*)/.exec(other))?.[1].split(',') ?? [];
  const items = isGo ? names : listed.map((item) => item.trim()).filter((item) => names.includes(nameOfItem(item)));
  if (items.length < names.length || /\/\/|#/.test(lines.slice(-2).join())) return undefined;
  if (lines.length > 1) {
    if (!/^\s*[})]/.test(lines.at(-1)!)) return undefined;
    const [last, comma] = [lines.at(-2)!, isGo ? '' : ','];
    const added = items.map((item) => indentOf(last) + item + comma);
    return [...lines.slice(0, -2), last.replace(/,?$/, comma), ...added, lines.at(-1)!];
  }
  const end = /^\s*from /.test(lines[0]) ? /,?( ?\)?)$/ : /,?( ?\})(?!.*\})/;
  return !isGo && end.test(lines[0])
    ? [lines[0].replace(end, (_, closing: string) => `, ${items.join(', ')}${closing}`)]
    : undefined;
}
