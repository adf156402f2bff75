import {
  type Attribute,
  attributeOf,
  type Block,
  type FileBlock,
  type Form,
  type Frame,
  type GuideFile,
  placeIn,
} from '../model/guide.js';
import { isInclude } from '../model/notation.js';
import { Problem } from '../model/problem.js';
import { readInfo } from './attributes.js';
import { diffParts, isDiffLanguage } from './diff-headers.js';
import type { Directive } from './directive.js';
import { readMarks } from './marks.js';
import {
  lineAbove,
  type Name,
  NAME_LINE,
  nameInAttributes,
  nameInCaption,
  nameInLine,
  nameInPathComment,
} from './naming.js';
import type { Code } from './outline.js';
import { isShell, readCommands } from './shell-block.js';

/** A fence with its attributes read, before it is known whether weak names count. */
export interface Candidate {
  readonly frame: Frame;
  readonly lines: readonly string[];
  readonly name?: Name;
  readonly weakName?: Name;
}

/** The caption that sync writes above a block. Unlike other prose, it goes where the block goes. */
export function captionFor(path: string, file: GuideFile): string | undefined {
  if (!/^[\p{L}\p{N}_./ +()[\]-]+$/u.test(path)) return undefined;
  return file.format === 'markdown' ? `**\`${path}\`**` : `*@${path}@*`;
}

function mystOptions(file: GuideFile, code: Code): { attributes: Attribute[]; count: number } {
  const attributes: Attribute[] = [];
  for (const text of code.lines) {
    const option = /^(:[\w-]+:)\s*[`"]?(.*?)[`"]?$/d.exec(text.trimEnd().slice(0, 1000));
    if (!option) break;
    const line = code.start + 1 + attributes.length;
    const start = file.lines[line].length - text.length + option.indices![2][0];
    const span = { line, start, end: start + option[2].length };
    attributes.push({ key: option[1], value: option[2], span, valueSpan: span, inDirective: false });
  }
  return {
    attributes,
    count: attributes.length + (attributes.length > 0 && code.lines[attributes.length]?.trim() === '' ? 1 : 0),
  };
}

function nameByPattern(file: GuideFile, code: Code, above: number, patterns: readonly RegExp[]): Name | undefined {
  for (const pattern of patterns) {
    const inOpening = nameInLine(file, code.start, file.lines[code.start], pattern, 'pattern');
    const name = inOpening
      ? { ...inOpening, bodyLines: 0 }
      : (nameInLine(file, code.start + 1, code.lines[0] ?? '', pattern, 'pattern') ??
        nameInCaption(file, above, [pattern]));
    if (name) return { ...name, kind: 'pattern' };
  }
  return undefined;
}

export function readCandidate(
  file: GuideFile,
  code: Code,
  directive: Directive | undefined,
  patterns: readonly RegExp[],
): Candidate {
  const info = readInfo(file, { line: code.start, start: code.infoStart, end: code.infoEnd });
  const options = info.hasOptions ? mystOptions(file, code) : { attributes: [], count: 0 };
  const attributes = [...(directive?.attributes ?? []), ...info.attributes, ...options.attributes];
  const lines = options.count ? code.lines.slice(options.count) : code.lines;
  const body = { start: code.start + 1 + options.count, end: code.end - 1 };
  const start = directive?.start ?? code.start;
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
    attributes,
  };

  const above = lineAbove(file, start);
  const name =
    nameInAttributes(attributes, (key) => key === 'filename' && file.format === 'textile') ??
    nameInLine(file, body.start, lines[0] ?? '', NAME_LINE, 'name-line') ??
    nameByPattern(file, code, above, patterns);
  if (name)
    return {
      frame: file.lines[above] === captionFor(name.path, file) ? { ...frame, start: above } : frame,
      lines,
      name,
    };
  const isSession =
    isShell(info.language, lines) && !lines[0]?.startsWith('#!') && !/^# \S+\.(ba|z)?sh$/.test(lines[0] ?? '');
  const weakName = isSession ? undefined : (nameInPathComment(file, body.start, lines) ?? nameInCaption(file, above));
  return { frame, lines, weakName };
}

function formOf(frame: Frame, name: Name, lines: readonly string[]): Form {
  const given = (['show', 'append', 'excerpt', 'whole'] as const).filter((key) => attributeOf(frame.attributes, key));
  if (given.length > 1 && given.join() !== 'append,whole') {
    throw new Problem(`a block cannot be both ${given.join(' and ')}`, {
      place: placeIn(frame.file, frame.opening),
      hint: 'Keep one of them.',
    });
  }
  const isDiff = isDiffLanguage(frame.language) && !/\.(diff|patch)$/.test(name.path);
  if (isDiff && given.length === 0) return { kind: 'diff' };
  const include = given.includes('whole') ? -1 : lines.findIndex(isInclude);
  if (include >= 0) {
    throw new Problem(`this line has the site fill in ${name.path} from another file, so the guide lacks its text`, {
      place: placeIn(frame.file, frame.body.start + include),
      hint: 'Put the code in its place. Or mark the block `skip`, or `whole` if the file holds this very line.',
    });
  }
  const marks = readMarks(lines, frame.attributes, frame.file.lines, name.bodyLines);
  if (given.length === 0) return marks ?? { kind: 'listing' };
  // Numbers on the fence are no part of the text, so they hold for a whole file too.
  const isNumbered = marks?.kind === 'marked' && marks.style !== 'comment';
  if (isNumbered && (given[0] === 'whole' || marks.rows.some(({ sign }) => sign === '-'))) return marks;
  return { kind: given[0] === 'whole' ? 'listing' : given[0] };
}

export function fileBlock(outer: Frame, name: Name, body: readonly string[], form?: Form): FileBlock {
  const has = (key: string): boolean => attributeOf(outer.attributes, key) !== undefined;
  const lines = name.bodyLines ? body.slice(name.bodyLines) : body;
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
    naming: { kind: name.kind, span: name.span },
    form: form ?? formOf(frame, name, lines),
    lines,
    ends: { crlf: has('crlf'), noFinalNewline: has('no-final-newline') },
    whole: has('whole'),
  };
}

function diffBlocks({ frame, lines }: Candidate): FileBlock[] {
  return diffParts(lines).map(({ path, line, start, end }) => {
    const at = frame.body.start + line;
    const column = Math.max(frame.file.lines[at].lastIndexOf(path), 0);
    const name: Name = {
      kind: 'diff-header',
      path,
      span: { line: at, start: column, end: column + path.length },
      bodyLines: 0,
    };
    const block = fileBlock(frame, name, lines.slice(start, end), { kind: 'diff' });
    return { ...block, frame, start: frame.body.start + start, end: frame.body.start + end };
  });
}

export function blocksOf(candidate: Candidate, weakNamesCount: boolean): Block[] {
  const { frame, lines } = candidate;
  if (attributeOf(frame.attributes, 'skip')) return [];
  const forcedShell = frame.attributes.some(({ key, inDirective }) => key === 'shell' && inDirective);
  if (forcedShell) return readCommands(frame, lines, true);
  const name = candidate.name ?? (weakNamesCount ? candidate.weakName : undefined);
  const parts = isDiffLanguage(frame.language) ? diffBlocks(candidate) : [];
  const block = name && fileBlock(frame, name, lines);
  if (block && (block.form.kind !== 'diff' || parts.length < 2)) return [block];
  if (parts.length > 0) return parts;
  const needsFile = frame.attributes.find(({ key }) => /^(append|whole|show|excerpt)$/.test(key));
  if (needsFile) {
    throw new Problem(`this block is marked "${needsFile.key}" but names no file`, {
      place: placeIn(frame.file, frame.opening),
      hint: 'Add file=PATH.',
    });
  }
  return isShell(frame.language, lines) ? readCommands(frame, lines, false) : [];
}
