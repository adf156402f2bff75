// What a tree's .gitattributes files say of a path, as `git check-attr` would.
import type { Blob } from '../blob.js';
import { encodeText } from '../files/raw-bytes.js';
import { ifPresent } from '../problem.js';
import { isFile, isTree, type Node, type Tree } from '../tree.js';
import { matcherFor } from './pattern.js';

export const ATTRIBUTES_FILE = '.gitattributes';

/** True is set, false is unset, and undefined is unspecified. */
type Value = string | boolean | undefined;
type Setting = readonly [name: string, value: Value];
export type Attributes = ReadonlyMap<string, Value>;

/** Rules and settings are in the order of precedence: the last comes first. */
interface Rules {
  readonly rules: { readonly matches: (names: readonly string[]) => boolean; readonly settings: Setting[] }[];
  readonly macros: Map<string, Setting[]>;
}

const NONE: Attributes = new Map();
const BINARY = ['diff', 'merge', 'text'].map((name): Setting => [name, false]);
const LINE = /^[ \t\r]*(?:"((?:[^"\\]|\\[abfnrtv"\\]|\\[0-3][0-7]{2})*)"|([^ \t\r#][^ \t\r]*))(.*)$/s;
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
/** Git passes over a line this long. */
const LONG_LINE = 2048;
const parsed = new WeakMap<Blob, Rules>();

function unquoted(text: string): string {
  return text.replace(/\\(\d{3}|.)/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
}

function settingOf(word: string): Setting {
  const [, sign, name, value] = /^([-!]?)([^=]*)(?:=(.*))?$/s.exec(word)!;
  return [name, sign === '!' ? undefined : sign === '-' ? false : (value ?? true)];
}

function parse(bytes: Buffer): Rules {
  const { rules, macros }: Rules = { rules: [], macros: new Map() };
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  for (const line of text.split('\n')) {
    const match = line.length < LONG_LINE ? LINE.exec(line) : null;
    if (!match) continue;
    const pattern = match[2] ?? unquoted(match[1]);
    const settings = (match[3].match(/[^ \t\r]+/g) ?? []).map(settingOf).reverse();
    if (pattern.startsWith('!') || !settings.every(([name]) => /^[\w.][-\w.]*$/.test(name))) continue;
    if (/^\[attr\]./.test(pattern)) macros.set(pattern.slice('[attr]'.length), settings);
    else rules.push({ matches: matcherFor(pattern), settings });
  }
  return { rules: rules.reverse(), macros };
}

function rulesIn(folder: Tree): Rules | undefined {
  // Names are sorted, so in most folders the first one rules the file out.
  const file = folder.entries[0]?.name <= ATTRIBUTES_FILE ? folder.child(ATTRIBUTES_FILE) : undefined;
  if (!isFile(file)) return undefined;
  const rules = parsed.get(file.blob) ?? ifPresent(() => parse(file.blob.bytes));
  if (rules) parsed.set(file.blob, rules);
  return rules;
}

/** The attributes of a file. The deepest .gitattributes decides, and only the top one defines macros. */
export function attributesOf(tree: Tree, path: string): Attributes {
  const names = path.split('/');
  const levels: (Rules & { depth: number })[] = [];
  let folder: Node | undefined = tree;
  for (let depth = 0; depth < names.length && isTree(folder); folder = folder.child(names[depth++])) {
    const rules = rulesIn(folder);
    if (rules) levels.unshift({ ...rules, depth });
  }
  if (levels.length === 0) return NONE;
  const macros = levels.find(({ depth }) => depth === 0)?.macros;
  const found = new Map<string, Value>();
  const take = ([name, value]: Setting): void => {
    if (found.has(name)) return;
    found.set(name, value);
    if (value === true) (macros?.get(name) ?? (name === 'binary' ? BINARY : [])).forEach(take);
  };
  const asBytes = encodeText(path).toString('latin1').split('/');
  for (const { rules, depth } of levels) {
    const inner = asBytes.slice(depth);
    for (const { matches, settings } of rules) if (matches(inner)) settings.forEach(take);
  }
  return found;
}
