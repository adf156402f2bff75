import { ContentCache } from '../model/content-cache.js';
import type { Code, Frame, GuideFile, Heading, Outline } from '../model/format.js';
import { placeIn, type ReadingRules } from '../model/guide.js';
import type { Include } from '../model/include.js';
import { LIMITS } from '../model/limits.js';
import { type Notice, OverLimit, type Place, Problem } from '../model/problem.js';
import { directiveOf, readCandidate } from './code-block.js';
import { type Name } from './names/naming.js';
import { unclosedQuote } from './warnings.js';

// Reads a linked guide's pages. Nothing on a page stops it: each fault becomes a warning.

/** A code block, with no claim about what it does to a file. */
export interface CodeBlock {
  readonly frame: Frame;
  readonly place: Place;
  readonly lines: readonly string[];
  /** Where there are any, the site fills the block in from other files. */
  readonly includes: readonly Include[];
  /** From its title, caption or path comment. */
  readonly name?: Name;
  /** Where the prose that leads up to it starts. */
  readonly proseStart: number;
}

export interface Pages {
  readonly files: readonly GuideFile[];
  readonly blocks: readonly CodeBlock[];
  readonly headings: readonly Heading[];
  readonly warnings: readonly Notice[];
}

const MOST_FAULTS = 200;

function noticeOf(error: unknown): Notice {
  if (!(error instanceof Problem) || error.place?.line === undefined) throw error;
  return { place: error.place, message: error.message, hint: error.hint };
}

/** The page's structure. A line that the reader refuses is blanked in a copy, which is then read again. */
export function looseOutline(file: GuideFile, warnings: Notice[] = []): Outline {
  const { loose, outline: read } = file.format.reader;
  const extra: Code[] = [];
  const lines = [...file.lines];
  for (let faults = 0; faults < MOST_FAULTS; faults++) {
    try {
      const inOrder = (items: Outline): Outline => items.sort((a, b) => a.start - b.start);
      const outline = inOrder([...read({ ...file, lines }), ...extra]);
      return inOrder([...outline, ...(loose?.after(file, outline) ?? [])]);
    } catch (error) {
      const notice = noticeOf(error);
      const at = notice.place!.line! - 1;
      const code = loose?.recover(file, at);
      if (code) extra.push(code);
      else warnings.push(notice);
      lines.fill('', at, code?.end ?? at + 1);
    }
  }
  warnings.push({ place: { file: file.name }, message: `the page has over ${MOST_FAULTS} faults, and was not read` });
  return [];
}

/** `room` is how many blocks the guide may still have. */
function readPage(file: GuideFile, rules: ReadingRules, room: number): Omit<Pages, 'files'> {
  const [blocks, headings, warnings]: [CodeBlock[], Heading[], Notice[]] = [[], [], []];
  let proseStart = 0;
  const outline = looseOutline(file, warnings);
  const tooMany = outline.filter(({ kind }) => kind === 'code').at(room);
  if (tooMany)
    throw new OverLimit(`the guide is over the limit of ${LIMITS.commands.toLocaleString('en')} blocks`, {
      place: placeIn(file, tooMany.start),
      hint: 'Split it into several guides, each with a config of its own.',
    });
  for (const item of outline) {
    if (item.kind === 'heading') {
      headings.push({ ...item, file });
      proseStart = item.start;
    }
    if (item.kind !== 'code') continue;
    const { directive, fault } = directiveOf(file, item, proseStart);
    if (fault) warnings.push(noticeOf(fault));
    const found = readCandidate(file, item, directive, rules);
    const unclosed = unclosedQuote(found);
    if (unclosed) warnings.push({ ...unclosed, place: placeIn(file, item.start) });
    const { frame, lines, includes, name, weakName } = found;
    blocks.push({ frame, lines, includes, name: name ?? weakName, place: placeIn(file, frame.opening), proseStart });
    proseStart = item.end;
  }
  return { blocks, headings, warnings };
}

export function readPages(files: readonly GuideFile[], rules: ReadingRules = {}): Pages {
  const { cache = new ContentCache(), filePatterns } = rules;
  let room: number = LIMITS.commands;
  const pages = files.map((file) => {
    const page = cache.get(`blocks ${file.path}`, [file, JSON.stringify(filePatterns)], () =>
      readPage(file, rules, room),
    );
    room -= page.blocks.length;
    return page;
  });
  return {
    files,
    blocks: pages.flatMap(({ blocks }) => blocks),
    headings: pages.flatMap(({ headings }) => headings),
    warnings: pages.flatMap(({ warnings }) => warnings),
  };
}
