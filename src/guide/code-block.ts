import { rulesOf } from '../forms/index.js';
import { DIFF_FORM, FORM_FLAGS, formOf, isDiffLanguage } from '../forms/read.js';
import type { Code } from '../model/format.js';
import {
  attributeOf,
  type Block,
  type FileBlock,
  type Form,
  type Frame,
  type GuideFile,
  placeIn,
} from '../model/guide.js';
import { Problem } from '../model/problem.js';
import { diffParts } from './diff-headers.js';
import type { Directive } from './directive.js';
import {
  lineAbove,
  type Name,
  NAME_LINE,
  nameInAttributes,
  nameInCaption,
  nameInLine,
  nameInPathComment,
} from './naming.js';
import { isShell, readCommands } from './shell-block.js';

/** A fence with its attributes read, before it is known whether weak names count. */
export interface Candidate {
  readonly frame: Frame;
  readonly lines: readonly string[];
  readonly name?: Name;
  readonly weakName?: Name;
  readonly unreadName?: string;
}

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

export function readCandidate(
  file: GuideFile,
  code: Code,
  directive: Directive | undefined,
  patterns: readonly RegExp[],
): Candidate {
  const { reader } = file.format;
  const info = reader.header(file, code);
  const attributes = [...(directive?.attributes ?? []), ...info.attributes];
  const lines = info.optionLines ? code.lines.slice(info.optionLines) : code.lines;
  const body = { start: code.body.start + info.optionLines, end: code.body.end };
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
    nameInAttributes(attributes, (key) => reader.pathKeys.includes(key)) ??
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
    const block = fileBlock(frame, name, lines.slice(start, end), DIFF_FORM);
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
