import { groupBy } from '../../model/groups.js';
import { PlacementError } from '../placing/placing.js';
import { type Declaration, isCode, type Outline, type Scope } from './declarations.js';
import { importedBy } from './imports.js';
import type { Syntax } from './syntax.js';

/** A fragment and the file that it goes into. */
export interface Sides {
  readonly path: string;
  readonly syntax: Syntax;
  readonly file: Outline;
  readonly block: Outline;
  readonly isElision: (line: string) => boolean;
}

/** For each declaration of the block that the file has, the file's. */
export type Matches = Map<Declaration, Declaration>;

export function ambiguity({ path }: Pick<Sides, 'path'>, reason: string, hint: string): PlacementError {
  return new PlacementError(`this fragment has no sure place in ${path}: ${reason}`, {
    hint: `${hint}, or use a diff block. Mark it \`append\` if it is all new, or \`whole\` if it is the whole file.`,
  });
}

export function quoted({ lines }: Outline, { head }: Declaration): string {
  return `"${lines[head].text.trim().slice(0, 80)}"`;
}

export function linesOf(declarations: readonly Declaration[]): string {
  const numbers = declarations.slice(0, 5).map(({ head }) => head + 1);
  return `${numbers.length > 1 ? 'lines' : 'line'} ${numbers.join(', ')}`;
}

function decoratorsOf({ lines }: Outline, { start, head }: Declaration): string {
  return lines.slice(start, head).reduce((all, { code }) => all + code, '');
}

function parametersOf({ signature }: Declaration): string | undefined {
  return /^[^=(]*\(([^)]*)/.exec(signature)?.[1].replace(/\s/g, '');
}

/** Of the file's declarations of this name, the one that this is a new version of. */
function versionOf(
  sides: Sides,
  shown: Declaration,
  named: readonly Declaration[],
  copies: readonly Declaration[],
): Declaration | undefined {
  const { file, block, syntax } = sides;
  const conditionOf = (outline: Outline, of: Declaration): string | undefined =>
    /#\[cfg\(.*?\)\]/.exec(decoratorsOf(outline, of))?.[0];
  const condition = conditionOf(block, shown);
  const competitors = named.filter((old) => !condition || (conditionOf(file, old) ?? condition) === condition);
  if (competitors.length === 0) return undefined;
  const isOverloaded = syntax.hasOverloads && !shown.body && parametersOf(shown) !== parametersOf(competitors[0]);
  if (competitors.length === 1 && copies.length === 1 && !isOverloaded) return competitors[0];
  const hasMember = (old: Declaration): boolean =>
    old.body?.members.some((member) => isCode(member) && shown.body?.members.some(({ key }) => key === member.key)) ??
    false;
  const isLike = (old: Declaration, other: Declaration): boolean =>
    old.signature === other.signature ||
    (syntax.hasOverloads === true && parametersOf(old) !== undefined && parametersOf(old) === parametersOf(other));
  const isSame = (old: Declaration): boolean => old.code === shown.code;
  for (const test of [isSame, hasMember, (old: Declaration) => isLike(old, shown)]) {
    const found = competitors.filter(test);
    if (found.length === 1) return found[0];
  }
  if (shown.body && !competitors.some(hasMember)) return undefined;
  // Shown beside all the old ones, it is one more.
  if (competitors.every((old) => copies.some((copy) => copy !== shown && isLike(old, copy)))) return undefined;
  throw ambiguity(
    sides,
    `${quoted(block, shown)} may be new, or may replace the one at ${linesOf(competitors)}`,
    'Show the others of that name too',
  );
}

function importOf(shown: Declaration, imports: readonly Declaration[]): Declaration | undefined {
  const { source, names } = importedBy(shown.code);
  const sharing = imports.filter((old) => importedBy(old.code).names.some((name) => names.includes(name)));
  const isGroup = (old: Declaration): boolean => source === '' && old.code.startsWith('import (');
  return sharing.find((old) => old.code === shown.code) ?? sharing[0] ?? imports.find(isGroup);
}

export function matchMembers(sides: Sides, old: Scope, shown: Scope): Matches {
  const [known, copies] = [old, shown].map(({ members }) => groupBy(members, ({ key }) => key));
  const imports = old.members.filter(({ kind }) => kind === 'import');
  const matches: Matches = new Map();
  const taken = new Set<Declaration>();
  for (const member of shown.members) {
    const named = known.get(member.key) ?? [];
    let match: Declaration | undefined;
    if (member.kind === 'import') match = importOf(member, imports);
    else if (member.kind === 'named') match = versionOf(sides, member, named, copies.get(member.key)!);
    else if (member.kind !== 'elision') match = named.find((other) => !taken.has(other));
    if (!match || (taken.has(match) && member.kind !== 'import')) continue;
    matches.set(member, match);
    taken.add(match);
  }
  return matches;
}

/** What a statement calls. Two that call the same may be versions of one. */
export function calleeOf({ kind, code }: Declaration): string | undefined {
  return kind === 'statement'
    ? /^(?:await )?[\w$.:!]+(?:[( ] ?"[^"]*"(?=,)| :\w+| "[^"]*"$)?/.exec(code)?.[0]
    : undefined;
}

/** Whether the block has a version of all that the file has here, so that it can stand as it is written. */
export function showsAll(sides: Sides, old: Scope, shown: Scope): boolean {
  if (shown.members.some(({ kind }) => kind === 'elision')) return false;
  const matches = matchMembers(sides, old, shown);
  const versions = new Map([...matches].map(([member, match]) => [match, member]));
  const names = new Set(shown.members.flatMap(({ kind, code }) => (kind === 'import' ? importedBy(code).names : [])));
  const callees = shown.members.filter((member) => !matches.has(member)).map(calleeOf);
  return old.members.every((member) => {
    const version = versions.get(member);
    if (member.kind === 'import') return importedBy(member.code).names.every((name) => names.has(name));
    if (member.kind === 'statement' && !version) {
      const at = calleeOf(member) === undefined ? -1 : callees.indexOf(calleeOf(member));
      return matches.size > 0 && at >= 0 && callees.splice(at, 1).length > 0;
    }
    if (!version || (member.start < member.head && version.start === version.head)) return false;
    if (decoratorsOf(sides.file, member) !== '' && decoratorsOf(sides.block, version) === '') return false;
    if (addsToRule(sides, member, version)) return false;
    return !member.body || !version.body || showsAll(sides, member.body, version.body);
  });
}

/** Whether a CSS rule has none of the properties of the one that it would replace. */
export function addsToRule({ syntax }: Sides, old: Declaration, shown: Declaration): boolean {
  if (!syntax.cascades || old.body) return false;
  const [before, after] = [old, shown].map(({ code }): string[] => code.match(/(?<=[{;] ?)[\w-]+(?=:)/g) ?? []);
  return before.length > 0 && !after.some((property) => before.includes(property));
}
