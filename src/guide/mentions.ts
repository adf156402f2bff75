import type { GuideFile, Outline } from '../model/format.js';
import { placeIn } from '../model/guide.js';
import type { Place } from '../model/problem.js';
import { looseOutline } from './linked-pages.js';
import { looksLikeMarker } from './marker.js';
import { isShell } from './shell/shell-block.js';

/** A stretch of prose that may name something in the code. */
export interface Mention {
  readonly place: Place;
  /** What it would name as a path, the longest first. */
  readonly paths: readonly string[];
  /** The identifiers and commit ids in it, the longest first. */
  readonly words: readonly string[];
}

const CODE_SPAN = /(`+)([^`]+)\1|<(?:code|tt)\b[^<>]*>([^<]*)<|(?<![\w@])@([^@\s][^@]*)@(?!\w)/g;
/** What such a role quotes is the name of a page or a term, and no code. */
export const PROSE_ROLE = /:(?:ref|doc|term|abbr|dfn|guilabel|menuselection):`[^`]*`/g;
const RUN = /[\p{L}\p{N}_$./-]+(\(?)/gu;
const WORD = /[\p{L}\p{N}_$]+(?:-[\p{L}\p{N}_]+)*/gu;
/** What no sentence has: camelCase, snake_case, or a commit id. */
export const CODE_WORD = /\p{Ll}\p{Lu}|[\p{L}\p{N}]_[\p{L}\p{N}]|^[\da-f]{7,40}$/u;
const COMMAND = /^[a-z]+(?: [\w:./-]+)+$/;

/** A word with dashes may be one name, as in CSS, or a subtraction. */
export function wordsIn(text: string): string[] {
  return (text.match(WORD) ?? []).flatMap((word) => (word.includes('-') ? [word, ...word.split('-')] : word));
}

/** The path, and its ends, since a link or the reader's own folder may stand before it. */
function pathsIn(run: string): string[] {
  const parts = run.split('/').filter((part) => !/^\.*$/.test(part));
  return parts.flatMap((_, i) =>
    i === 0 || i < parts.length - 1 || /^(blob|tree)$/.test(parts[i - 2]) ? parts.slice(i).join('/') : [],
  );
}

function mentionsIn(text: string, isCode: boolean, place: Place): Mention[] {
  // In `npm run lint`, only the last word is likely to be the project's own.
  const plainFrom = !isCode || text.startsWith('git ') ? Infinity : COMMAND.test(text) ? text.lastIndexOf(' ') : 0;
  return [...text.matchAll(RUN)].flatMap(({ 0: found, 1: call, index }) => {
    if (found.length > 300) return [];
    const run = found.replace(isCode ? /[.(]+$/ : /^_+|[._(]+$/g, '');
    const takesPlain = index >= plainFrom || (call !== '' && text[index + found.length] === ')');
    const isName = (word: string): boolean =>
      run.includes('/') ? /^[\da-f]{7,40}$/.test(word) : CODE_WORD.test(word) || (takesPlain && /^\D./.test(word));
    const [paths, words] = [takesPlain || /[./]/.test(run) ? pathsIn(run) : [], wordsIn(run).filter(isName)];
    return paths.length + words.length > 0 ? { place, paths, words } : [];
  });
}

/** The page's lines, with those of code and comments left empty. */
export function proseLines(file: GuideFile, outline = looseOutline(file)): string[] {
  const lines = [...file.lines];
  for (const { kind, start, end } of outline) if (kind === 'code' || kind === 'comment') lines.fill('', start, end);
  return lines;
}

/** The lines of shell blocks, without those of git, whose messages may well speak of what is gone. */
function shellLines(file: GuideFile, outline: Outline): [line: string, at: number][] {
  return outline.flatMap((code) =>
    code.kind === 'code' && isShell(file.format.reader.header(file, code).language, code.lines)
      ? code.lines.flatMap((line, i): [string, number][] => (/\bgit /.test(line) ? [] : [[line, code.body.start + i]]))
      : [],
  );
}

/** The mentions in those lines of prose and commands that `counts` accepts. Outside a code span, a plain word is only a word. */
export function findMentions(file: GuideFile, counts: (line: string) => boolean): Mention[] {
  const outline = looseOutline(file);
  const inCommands = shellLines(file, outline).flatMap(([line, at]) =>
    // A command may remove or rename a file, so only its names count.
    counts(file.lines[at]) ? mentionsIn(line, false, placeIn(file, at)).map((one) => ({ ...one, paths: [] })) : [],
  );
  const inProse = proseLines(file, outline).flatMap((source, at) => {
    if (source === '' || !counts(source) || looksLikeMarker(file, source)) return [];
    const line = source.replace(PROSE_ROLE, ' ');
    const place = placeIn(file, at);
    return [
      ...[...line.matchAll(CODE_SPAN)].flatMap((span) => mentionsIn(span[2] ?? span[3] ?? span[4], true, place)),
      ...mentionsIn(line.replace(CODE_SPAN, ' ').replaceAll('\\_', '_'), false, place),
    ];
  });
  return [...inProse, ...inCommands].sort((a, b) => a.place.line! - b.place.line!);
}
