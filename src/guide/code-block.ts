import { DIRECTIVE_OPENING } from '../formats/outline.js';
import { rulesOf } from '../forms/index.js';
import { DIFF_FORM, FORM_FLAGS, formOf, isDiffLanguage, QUOTING_FORM } from '../forms/read.js';
import type { Code, Frame, GuideFile } from '../model/format.js';
import { attributeOf, type Block, type FileBlock, type Form, placeIn, type ReadingRules } from '../model/guide.js';
import { memoized } from '../model/memo.js';
import { attempt, Problem } from '../model/problem.js';
import { sameLines } from '../text/lines.js';
import type { Candidate } from './candidate.js';
import { type Directive, readDirective } from './directive.js';
import { includedBlock, nameOfIncluded, requireNoCommits } from './includes/file-block.js';
import { PATH_RANGE } from './includes/ranges.js';
import { fillsBlock, includesIn } from './includes/spellings.js';
import { diffParts } from './names/diff-headers.js';
import {
  lineAbove,
  type Name,
  NAME_LINE,
  nameInAttributes,
  nameInCaption,
  nameInLine,
  nameInPathComment,
  strayPathIn,
  withPathPrefix,
} from './names/naming.js';
import { nameInProse, nameInSentence, namesWithoutLanguage, plainFileInSentence } from './names/prose-names.js';
import { isMarkedAsOutput } from './shell/output-blocks.js';
import { isShell, readCommands } from './shell/shell-block.js';
import { withoutSiteMarks } from './site-marks.js';

/** The caption that sync writes above a block. Unlike other prose, it goes where the block goes. */
export function captionFor(path: string, file: GuideFile): string | undefined {
  if (!/^[\p{L}\p{N}_./ +()[\]-]+$/u.test(path)) return undefined;
  return file.format.writer.caption(path);
}

function nameByPattern(file: GuideFile, code: Code, above: number, patterns: readonly RegExp[]): Name | undefined {
  for (const pattern of patterns) {
    const inOpening = nameInLine(file, code.start, file.lines[code.start], pattern, 'pattern');
    const name = inOpening
      ? { ...inOpening, bodyLines: 0 }
      : (nameInLine(file, code.body.start, code.lines[0] ?? '', pattern, 'pattern') ??
        nameInCaption(file, above, [pattern]));
    if (name) return { ...name, kind: 'pattern' };
  }
  return undefined;
}

/** A pattern may correct any reading of the fence, but one that matches elsewhere does not overrule `file=`. */
function overrules(byPattern: Name, builtIn: Name, frame: Frame): boolean {
  if (byPattern.path === builtIn.path || builtIn.kind === 'directive' || attributeOf(frame.attributes, 'encoded'))
    return false;
  return byPattern.span.line === builtIn.span.line || !builtIn.isExact;
}

/** The comment with the block's attributes, or its fault. A line before `from` belongs to what is above. */
export function directiveOf(
  file: GuideFile,
  code: Code,
  from: number,
): { line: number; directive?: Directive; fault?: Problem } {
  const line = code.directive ?? lineAbove(file, code.start);
  const found = line >= from ? attempt(() => readDirective(file, line)) : undefined;
  return found instanceof Problem ? { line, fault: found } : { line, directive: found };
}

/** Prose from `proseStart` on may name the block's file. */
export function readCandidate(
  file: GuideFile,
  code: Code,
  comment: Directive | undefined,
  { filePatterns = [] }: ReadingRules,
  proseStart = code.start,
): Candidate {
  const patterns = filePatterns.map((source) => new RegExp(source));
  // An asset's comment stands for a block of its own.
  const directive = comment && attributeOf(comment.attributes, 'asset') ? undefined : comment;
  const found = { ...readNames(file, code, directive, patterns, proseStart), warnings: code.warnings };
  const { frame, lines, name, sentenceName } = found;
  const includes = includesIn(frame, lines).filter(
    ({ mayBeLiteral, isFileAttribute }) => isFileAttribute || !mayBeLiteral || !name?.isExact,
  );
  const [first] = includes;
  if (!first) return { ...found, includes };
  if (first.isFileAttribute && !first.mayBeLiteral) {
    const others = frame.attributes.filter(({ key }) => key !== 'file');
    return { ...found, includes, name: nameInAttributes(others, () => false) ?? nameOfIncluded(first) };
  }
  // What a shell block includes is commands or their output.
  const isFile = !name && !isShell(frame.language, lines);
  return { ...found, includes, sentenceName: sentenceName ?? (isFile ? nameOfIncluded(first) : undefined) };
}

function readNames(
  file: GuideFile,
  code: Code,
  directive: Directive | undefined,
  patterns: readonly RegExp[],
  proseStart: number,
): Omit<Candidate, 'includes'> {
  const { reader } = file.format;
  const info = reader.header(file, code);
  const attributes = [...(directive?.attributes ?? []), ...info.attributes];
  const lines = info.optionLines ? code.lines.slice(info.optionLines) : code.lines;
  const body = { start: code.body.start + info.optionLines, end: code.body.end };
  const start = Math.min(directive?.start ?? code.start, code.start);
  const end = directive?.isOpen && /^\s*-->\s*$/.test(file.lines[code.end] ?? '') ? code.end + 1 : code.end;
  const frame = {
    file,
    start,
    end,
    body,
    opening: code.start,
    fence: code.fence,
    language: info.language,
    prefix: code.prefix,
    margin: code.margin ?? code.prefix,
    enclosure: code.enclosure,
    leadIn: code.leadIn,
    source: code.source,
    attributes,
  };

  const above = lineAbove(file, start);
  const builtIn =
    nameInAttributes(attributes, (key) => reader.pathKeys.includes(key)) ??
    nameInLine(file, body.start, lines[0] ?? '', NAME_LINE, 'name-line');
  const byPattern = nameByPattern(file, code, above, patterns);
  const name = byPattern && (!builtIn || overrules(byPattern, builtIn, frame)) ? byPattern : builtIn;
  if (!name?.isExact && isMarkedAsOutput({ frame, name })) return { frame, lines };
  const hasOwnCaption = name && file.lines[above] === captionFor(name.path, file);
  if (name) return { frame: hasOwnCaption ? { ...frame, start: above } : frame, lines, name };
  const isSession =
    isShell(info.language, lines) && !lines[0]?.startsWith('#!') && !/^# \S+\.(ba|z)?sh$/.test(lines[0] ?? '');
  const prose = { start: proseStart, end: start };
  if (isSession) {
    // Authors give `.env` and `.gitignore` a shell's colours.
    const holdsSettings = lines.every((line) => /^(?:#.*|(?:export )?\w+=.*|[^\s$]*)$/.test(line));
    const plainFile = holdsSettings ? plainFileInSentence(file, prose, '') : undefined;
    if (plainFile) return { frame, lines, plainFile };
    const stray = strayPathIn(file.lines[code.start]);
    return { frame, lines, unreadName: stray?.meant && stray.key !== stray.meant ? stray.path : undefined };
  }
  const weakName = nameInPathComment(file, body.start, lines) ?? nameInCaption(file, above);
  if (weakName) return { frame, lines, weakName };
  const stray = code.start < code.body.start ? strayPathIn(file.lines[code.start]) : undefined;
  if (stray) return { frame, lines, unreadName: stray.path };
  // A diff's own headers say more than prose does.
  if (isDiffLanguage(info.language) && diffParts(lines).length > 0) return { frame, lines };
  const inProse = nameInProse(file, prose, info.language, patterns);
  if (inProse) return { frame, lines, name: inProse };
  if (info.takesNoLanguage) return { frame, lines, ...namesWithoutLanguage(file, prose, lines) };
  const sentence = nameInSentence(file, prose, info.language);
  if (!sentence) return { frame, lines, plainFile: plainFileInSentence(file, prose, info.language) };
  return { frame, lines, sentenceName: sentence.isSure ? sentence.name : undefined, unreadName: sentence.name.path };
}

export function fileBlock(outer: Frame, name: Name, body: readonly string[], form?: Form): FileBlock {
  const has = (key: string): boolean => attributeOf(outer.attributes, key) !== undefined;
  const written = name.bodyLines ? body.slice(name.bodyLines) : body;
  const plain = withoutSiteMarks(outer, name.path, written, has('whole'));
  const lines = plain === written || sameLines(plain, written) ? written : plain;
  const range = { start: outer.body.start + name.bodyLines, end: outer.body.end };
  // A caption may be shared with other markup, such as a `<Listing>` tag; only a bare one belongs to the block.
  const ownsCaption = name.kind === 'caption' && !/^\s*<Listing/.test(outer.file.lines[name.span.line]);
  const frame = { ...outer, body: range, start: ownsCaption ? name.span.line : outer.start };
  return {
    kind: 'file',
    frame,
    ...range,
    place: placeIn(frame.file, frame.opening),
    path: name.path,
    naming: { kind: name.kind, span: name.span, isExact: name.isExact, pathPrefix: name.pathPrefix },
    form: form ?? formOf(frame, name, lines),
    lines,
    written,
    ends: { crlf: has('crlf'), noFinalNewline: has('no-final-newline') },
    whole: has('whole'),
  };
}

function diffBlocks({ frame, lines }: Candidate): FileBlock[] {
  return diffParts(lines).map(({ path, line, start, end }) => {
    const at = frame.body.start + line;
    const column = Math.max(frame.file.lines[at].lastIndexOf(path), 0);
    const span = { line: at, start: column, end: column + path.length };
    const name: Name = { kind: 'diff-header', path, span, bodyLines: 0 };
    const block = fileBlock(frame, name, lines.slice(start, end), DIFF_FORM);
    return { ...block, frame, start: frame.body.start + start, end: frame.body.start + end };
  });
}

/** The includes that count in a complete guide, where an empty fence with a plain `file=` is an empty file. */
export function completeIncludes(candidate: Candidate): Candidate {
  const [first] = candidate.includes;
  return first?.isFileAttribute && first.mayBeLiteral ? { ...candidate, includes: [] } : candidate;
}

function namedBlock(candidate: Candidate, name: Name, { openIncluded }: ReadingRules): FileBlock {
  const { frame, lines, includes } = candidate;
  if (includes.length > 0)
    return includedBlock(candidate, name, openIncluded, (own, body, form) => fileBlock(frame, own, body, form));
  const range = attributeOf(frame.attributes, 'encoded') ? null : PATH_RANGE.exec(name.path);
  if (!range) return fileBlock(frame, name, lines);
  // A name such as `a.js#L2-L3` quotes lines of a.js.
  const span = { ...name.span, end: name.span.end - range[0].length };
  return fileBlock(frame, { ...name, span, path: name.path.slice(0, range.index) }, lines, QUOTING_FORM);
}

export function blocksOf(candidate: Candidate, weakNamesCount: boolean, rules: ReadingRules): Block[] {
  const { frame, lines, includes } = candidate;
  if (attributeOf(frame.attributes, 'skip')) return [];
  if (isMarkedAsOutput(candidate)) {
    if (!candidate.name?.isExact) return [];
    throw new Problem('this block is marked "output", but it also names a file', {
      place: placeIn(frame.file, frame.opening),
      hint: 'Take one of the two away.',
    });
  }
  const forcedShell = frame.attributes.some(({ key, inDirective }) => key === 'shell' && inDirective);
  const isSession = (): boolean =>
    forcedShell || (!candidate.name && !candidate.weakName && isShell(frame.language, lines));
  if (includes.length > 0 && fillsBlock(includes, lines) && isSession()) {
    requireNoCommits(candidate, rules.openIncluded);
    return [];
  }
  if (forcedShell) return readCommands(frame, lines, true);
  const name = candidate.name ?? (weakNamesCount ? candidate.weakName : undefined);
  const parts = isDiffLanguage(frame.language) ? diffBlocks(candidate) : [];
  const block = name && namedBlock(candidate, withPathPrefix(name, rules.pathPrefix), rules);
  if (block?.included && rulesOf(block).isDiff && diffParts(block.lines).length > 1)
    throw new Problem('an included diff may change only one file', { place: block.place, hint: 'Split it.' });
  if (block && (!rulesOf(block).isDiff || parts.length < 2)) return [block];
  if (parts.length > 0) return parts;
  const needsFile = frame.attributes.find(({ key }) => FORM_FLAGS.some((flag) => flag === key));
  if (needsFile) {
    throw new Problem(`this block is marked "${needsFile.key}" but names no file`, {
      place: placeIn(frame.file, frame.opening),
      hint: 'Add file=PATH.',
    });
  }
  return isShell(frame.language, lines) ? readCommands(frame, lines, false) : [];
}

/** For each line, whether one of repo-builder's comments is open after it. */
const openComments = memoized(({ lines }: GuideFile) => {
  let isOpen = false;
  return lines.map((line) => (isOpen = !/-->|\*\/\s*\}/.test(line) && (isOpen || DIRECTIVE_OPENING.test(line))));
}, new WeakMap());

/** Whether the block stands inside one of repo-builder's comments. */
export function isHiddenFromReaders({ file, opening }: Frame): boolean {
  return openComments(file)[opening - 1] ?? false;
}
