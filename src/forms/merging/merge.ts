import { groupBy } from '../../model/groups.js';
import { runsOf } from '../../text/line-numbers.js';
import type { Placed } from '../placing/placing.js';
import { type Declaration, isCode, outlineOf, type Scope } from './declarations.js';
import { importedBy } from './imports.js';
import { ambiguity, type Matches, matchMembers, quoted, showsAll, type Sides } from './matching.js';
import { homeOf, likenessOf, requireNew } from './misplaced.js';
import type { Syntax } from './syntax.js';
import {
  blanksAbove,
  hasDots,
  joinedImport,
  kept,
  type Line,
  type Move,
  moverTo,
  newVersion,
  preambleOf,
  taken,
} from './versions.js';

/** What opens a file, ahead of its imports. */
const OPENING = /^(?:package |<\?php|namespace \S+;|#pragma once|#ifndef |#define \w+$|#!\[|"use \w+"|"""|declare\()/;
/** What uses all above it, and stays last. */
const CLOSING =
  /^(?:if __name__|export default \w+;?$|module\.exports =|#endif|main\(\)|\w+\.listen\(|mod tests\b|\?>)/;

const MOST_LINES = 2000;
const FILE_COMMENT = /^(?:\/\/|#) in ([\w/-]+\.[a-z]+):?$/;

/** For each of the block's new declarations, the index of the file's that it goes in front of. */
function placesOf(old: Scope, shown: Scope, matches: Matches): Map<Declaration, number> {
  const { members } = old;
  const opening = members.findIndex((member) => isCode(member) && !OPENING.test(member.code));
  const afterOpening = opening < 0 ? members.length : opening;
  const firstOther = members.findIndex((member, at) => at >= afterOpening && member.kind === 'named');
  const imports = members.slice(0, firstOther < 0 ? undefined : firstOther);
  const afterImports =
    imports.findLastIndex(({ kind }) => kind === 'import') + 1 ||
    members.findLastIndex(({ kind }) => kind === 'import') + 1 ||
    afterOpening;
  const indexOf = (member: Declaration): number => members.indexOf(matches.get(member)!);
  const places = new Map<Declaration, number>();
  let [previous, isAdjacent] = [-1, true];
  for (const [i, member] of shown.members.entries()) {
    if (member.kind === 'elision') isAdjacent = false;
    else if (matches.has(member)) [previous, isAdjacent] = [indexOf(member), true];
    else if (member.kind === 'import') places.set(member, afterImports);
    else if (OPENING.test(member.code) && previous < afterOpening) places.set(member, afterOpening);
    else {
      const next = shown.members
        .slice(i + 1)
        .find(
          (other) => matches.has(other) || other.kind === 'elision' || (member.kind === 'comment' && isCode(other)),
        );
      const after = shown.members.slice(0, i).findLast((other) => other.kind !== 'elision');
      // A method after `private` is private, and a key after a table's header is that table's.
      const stop = members.findIndex(
        (other, at) =>
          at > previous && (other.kind === 'label' || (other.key.startsWith('[') && other.body && !member.body)),
      );
      const last = members.findLastIndex((other, at) => at <= previous || !CLOSING.test(other.signature)) + 1;
      const end = stop >= 0 && member.kind !== 'label' && after?.kind !== 'label' ? stop : undefined;
      const following = after && after.kind !== 'import' ? places.get(after) : undefined;
      if (next?.kind === 'import' && member.kind === 'comment')
        places.set(member, matches.has(next) ? indexOf(next) : afterImports);
      else if (next && matches.has(next)) places.set(member, indexOf(next));
      else if (next?.kind === 'elision' && isAdjacent) places.set(member, Math.max(previous + 1, afterImports));
      else if (following !== undefined && member.kind !== 'label' && !member.body) places.set(member, following);
      else places.set(member, end ?? (after && matches.has(after) && stop >= 0 ? stop : last));
    }
  }
  return places;
}

function mergeDeclaration(sides: Sides, move: Move, old: Declaration, shown: Declaration): Line[] {
  if (old.kind === 'comment') return taken(sides, move, shown.start, shown.end);
  const preamble = preambleOf(sides, move, old, shown);
  if (old.kind === 'import') return [...preamble, ...joinedImport(sides, move, old, shown)];
  if (!old.body || !shown.body) return [...preamble, ...newVersion(sides, move, old, shown)];
  const isCut =
    shown.signature.length < old.signature.length &&
    /^(?:\w+ )+\w+ ?[:{]?$/.test(shown.signature) &&
    / extends | < |\(/.test(old.signature);
  return [
    ...preamble,
    // A class that is named without its base is only being pointed at.
    ...(isCut ? kept(sides, old.head, old.body.start) : taken(sides, move, shown.head, shown.body.start)),
    ...mergeScope(sides, old.body, shown.body),
    ...kept(sides, old.body.end, old.end).map(({ text }) => ({ text, isShown: true })),
  ];
}

function mergeScope(sides: Sides, old: Scope, shown: Scope): Line[] {
  const { file, block } = sides;
  const firstOf = ({ members }: Scope): Declaration | undefined =>
    members.find((member) => isCode(member) && member.kind !== 'label');
  const move = moverTo(sides, firstOf(old), firstOf(shown));
  const matches = matchMembers(sides, old, shown);
  const versions = new Map<Declaration, Declaration>();
  for (const [member, match] of matches) {
    const adds = (): boolean =>
      importedBy(member.code).names.some((name) => !importedBy(match.code).names.includes(name));
    if (!versions.has(match)) versions.set(match, member);
    else if (adds() || importedBy(member.code).source !== importedBy(match.code).source)
      throw ambiguity(
        sides,
        `${quoted(block, member)} splits an import of the file`,
        'Show that import as the file has it',
      );
  }
  const unshown = groupBy(
    old.members.filter((member) => !versions.has(member)),
    (member) => likenessOf(sides, file, member),
  );
  const places = placesOf(old, shown, matches);
  for (const member of places.keys())
    if (isCode(member) && member.kind !== 'import') requireNew(sides, member, old, unshown);
  // An import that takes the names of several replaces them all.
  const imported = new Set(
    shown.members.flatMap(({ kind, code }) => (kind === 'import' ? importedBy(code).names : [])),
  );
  const isAbsorbed = (member: Declaration): boolean => {
    const names = member.kind === 'import' && !versions.has(member) ? importedBy(member.code).names : [];
    if (!names.some((name) => imported.has(name))) return false;
    if (names.every((name) => imported.has(name))) return true;
    throw ambiguity(sides, `it imports a name that ${quoted(file, member)} does`, 'Show all of that import');
  };

  const gaps = old.members.slice(1).map(({ start }) => blanksAbove(file, start));
  const widest = gaps.reduce((most, gap) => Math.max(most, gap), 0);
  const gapBetween = (above: Declaration, below: Declaration): number => {
    if ([above, below].every(({ kind, code }) => kind === 'import' || code.startsWith('#!['))) return 0;
    const isShort = [above, below].every((one) => one.end - one.start === 1 && one.kind === above.kind);
    if (isShort) return Math.min(gaps.at(-1) ?? 0, 1);
    return old !== file && gaps.length > 0 && widest === 0 && above.end - above.start > 1
      ? 0
      : Math.min(widest, 2) || 1;
  };
  const result: Line[] = kept(sides, old.start, old.members[0]?.start ?? old.start);
  let above: Declaration | undefined;
  const put = (member: Declaration, gap: number, isShown: boolean, lines: readonly Line[]): void => {
    for (let i = 0; above && i < gap; i++) result.push({ text: '', isShown });
    for (const line of lines) result.push(line);
    above = member;
  };
  const shownBefore = new Map(shown.members.map((member, i) => [member, shown.members[i - 1]]));
  const follows = (member: Declaration | undefined): boolean =>
    member !== undefined && above !== undefined && shownBefore.get(member) === above;
  const added = [...places].sort(([, a], [, b]) => a - b);
  for (let at = 0, next = 0; at <= old.members.length; at++) {
    const before = above;
    for (; added[next]?.[1] === at; next++) {
      const [member] = added[next];
      const gap = follows(member) ? blanksAbove(block, member.start) : above ? gapBetween(above, member) : 0;
      put(member, gap, follows(member), taken(sides, move, member.start, member.end));
    }
    const member = old.members[at];
    if (!member || isAbsorbed(member)) continue;
    const version = versions.get(member);
    const lines = version ? mergeDeclaration(sides, move, member, version) : kept(sides, member.start, member.end);
    if (above === before) {
      if (at > 0)
        for (const line of kept(sides, old.members[at - 1].end, member.start))
          result.push({ ...line, isShown: follows(version) });
      put(version ?? member, 0, false, lines);
    } else {
      const gap = follows(version) ? blanksAbove(block, version!.start) : gaps[at - 1] || gapBetween(above!, member);
      put(version ?? member, gap, follows(version), lines);
    }
  }
  return [...result, ...kept(sides, old.members.at(-1)?.end ?? old.start, old.end)];
}

function placedOf(lines: readonly Line[]): Placed {
  const shown = runsOf([...lines.keys()].filter((at) => lines[at].isShown));
  return { lines: lines.map(({ text }) => text), shown };
}

/** Merges a fragment into its file, declaration by declaration. Undefined where it turns out to be the whole file. */
export function mergeFragment(
  path: string,
  syntax: Syntax,
  fileLines: readonly string[],
  lines: readonly string[],
  isElision: (line: string) => boolean,
): Placed | undefined {
  const [file, block] = [outlineOf(fileLines, syntax), outlineOf(lines, syntax, isElision)];
  const sides = { path, syntax, file, block, isElision };
  if (!block.isBalanced && file.isBalanced)
    throw ambiguity(sides, 'its brackets or quotes do not match', 'Show whole declarations');
  const other = lines.find((line) => !path.endsWith(FILE_COMMENT.exec(line)?.[1] ?? '') && !fileLines.includes(line));
  if (other) throw ambiguity(sides, `"${other}" seems to start another file`, 'Give each file a block of its own');
  const home = homeOf(sides);
  const isPlain = !lines.some((line) => isElision(line) || (hasDots(line) && !fileLines.includes(line)));
  if (home === file && isPlain && showsAll(sides, file, block)) return undefined;
  if (lines.length > MOST_LINES) throw ambiguity(sides, `it is over the limit of ${MOST_LINES} lines`, 'Split it');
  return placedOf([
    ...kept(sides, 0, home.start),
    ...mergeScope(sides, home, block),
    ...kept(sides, home.end, file.end),
  ]);
}
