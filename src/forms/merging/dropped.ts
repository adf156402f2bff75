import { keyOf } from '../../code/line-kinds.js';
import type { Blob } from '../../model/blob.js';
import { hunksBetween } from '../../text/line-diff.js';
import { bareLines, joinLines } from '../../text/lines.js';
import { looseKeyOf } from '../placing/anchors.js';
import { codeIn } from '../placing/fragment.js';
import { allIn, type Declaration, outlineOf } from './declarations.js';
import { type Syntax, syntaxOf } from './syntax.js';

/** A line this many times outnumbered is no new version of those that it stands in place of. */
const MOST_LINES_FOR_ONE = 4;

/** The functions, classes and the like that the new lines have neither under their name nor under another. */
export function lostDeclarations(syntax: Syntax, file: readonly string[], lines: readonly string[]): Declaration[] {
  const [before, after] = [file, lines].map((texts) =>
    allIn(outlineOf(texts, syntax)).filter(({ kind }) => kind === 'named'),
  );
  const [had, has] = [before, after].map((all) => new Set(all.map(({ key }) => key)));
  const listed = new Set(lines.map(looseKeyOf));
  const lost = before.filter(({ key }) => !has.has(key));
  const added = new Set(after.flatMap(({ key, code }) => (had.has(key) ? [] : [code.replaceAll(key, '')])));
  const sharesCode = codeIn(file).some((line) => listed.has(looseKeyOf(line)));
  return lost.filter(({ key, code, head, end }) => {
    const body = codeIn(file.slice(head + 1, end));
    const hasMoved =
      listed.has(looseKeyOf(file[head])) || (body.length > 0 && body.every((line) => listed.has(looseKeyOf(line))));
    const isRenamed = sharesCode && added.has(code.replaceAll(key, ''));
    return !hasMoved && !isRenamed;
  });
}

/** Whether each line of the file is listed in its order, as it is or under the same name. Most edits are that simple. */
function keepsEveryLine(text: string, lines: readonly string[]): boolean {
  const file = text.endsWith('\n') && !text.includes('\r') ? text : joinLines(bareLines(text));
  let at = 0;
  for (const line of lines) {
    const isSame = file.startsWith(line, at) && file[at + line.length] === '\n';
    const old = isSame ? line : file.slice(at, file.indexOf('\n', at));
    if (at < file.length && (isSame || (keyOf(old) ?? false) === keyOf(line))) at += old.length + 1;
  }
  return at >= file.length;
}

/** A line of code that a listing would take from its file with nothing in its place. */
export function droppedCode(path: string, lines: readonly string[], old: Blob | undefined): string | undefined {
  if (!old || old.isBinary || keepsEveryLine(old.text, lines)) return undefined;
  const file = bareLines(old.text);
  const listed = new Set(lines);
  if (file.every((line) => listed.has(line))) return undefined;
  const [before, after] = [codeIn(file), codeIn(lines)];
  const looseKeys = after.map(looseKeyOf);
  const shown = new Set(looseKeys);
  if (before.every((line) => shown.has(looseKeyOf(line)))) return undefined;
  for (const { start, end, lines: added } of hunksBetween(before.map(looseKeyOf), looseKeys)) {
    const lost = before.slice(start, end).filter((line) => !shown.has(looseKeyOf(line)));
    const [lostSize, addedSize] = [lost, added].map((all) => all.reduce((sum, line) => sum + line.trim().length, 0));
    if (lost.length > added.length * MOST_LINES_FOR_ONE && lostSize > addedSize * 2) return lost[0];
  }
  const syntax = syntaxOf(path);
  // A local variable goes with the last line that used it, where a listing from the file's top rewrites both.
  const isRetired = ({ key, head, end }: Declaration): boolean => {
    const uses = (line: string): boolean => line.split(/[^\w$]+/).includes(key);
    const isLocal = end === head + 1 && /^(?:(?:const|let|var) )?[a-z][\w$]* =/.test(file[head]);
    return isLocal && before[0] === after[0] && file.slice(end).some(uses) && !lines.some(uses);
  };
  const lost = syntax && lostDeclarations(syntax, file, lines).find((declaration) => !isRetired(declaration));
  return lost && file[lost.head];
}
