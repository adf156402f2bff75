import { linesOf, realPathOf, textFileAt } from '../code/file-text.js';
import { languageOf } from '../code/languages.js';
import { canStandInBlock } from '../editing/new-block.js';
import { framed } from '../editing/new-frame.js';
import { type RenderSection, sectionFor } from '../editing/new-prose.js';
import { type Spelling, spellingOf } from '../editing/spelling.js';
import { withLines } from '../guide/guide-file.js';
import { headingStart } from '../guide/labels.js';
import { type Pages, readPages } from '../guide/linked-pages.js';
import { isGenerated } from '../model/files/generated.js';
import { placeIn, type ReadingRules } from '../model/guide.js';
import type { Link, SourceStep, Unlinked } from '../model/link.js';
import type { Place } from '../model/problem.js';
import { changesOf } from '../model/step.js';
import { renamesIn } from '../text/likeness.js';
import { hunkRangesOf, rowsBetween } from '../text/line-diff.js';
import { isBlank, spaced } from '../text/lines.js';
import { isLink, locateBlocks } from './locate/locate.js';
import {} from './locate/repo-index.js';
import type { LinkState } from './state.js';

const CONTEXT = 3;
const LONGEST_BLOCK = 200;

/** A diff for each changed file and a listing for each new one, each under a sentence that names it. */
function blocksFor(spelling: Spelling, step: SourceStep): string[][] {
  const oldPaths = new Map([...renamesIn(changesOf(step))].map(([from, to]) => [to, from]));
  return changesOf(step).flatMap(({ path }) => {
    const [old, now] = [textFileAt(step.parent, oldPaths.get(path) ?? path), textFileAt(step.tree, path)];
    if (!now || isGenerated(path)) return [];
    const rows = old ? rowsBetween(linesOf(old), linesOf(now)) : [];
    const hunks = hunkRangesOf(rows, CONTEXT, CONTEXT).map((window) =>
      rows.slice(...window).map(({ sign, text }) => (sign + text).replace(/^ $/, '')),
    );
    const lines = old ? hunks.flatMap((hunk, i) => (i > 0 ? ['@@', ...hunk] : hunk)) : linesOf(now);
    if (lines.length === 0 || lines.length > LONGEST_BLOCK || !canStandInBlock(lines)) return [];
    if (spelling.file.format.writer.canHold?.(lines) === false) return [];
    const leadIn = spelling.file.format.writer.inline(
      `${old ? 'Change' : 'Create'} \`${realPathOf({ step: 0, path }, [step])}\`:`,
      true,
    );
    return [[leadIn], framed(spelling, old ? 'diff' : languageOf(path), '', lines)];
  });
}

/** The pages with a section for each added step, after the section of the last linked block, and with the links of all blocks. */
export function withSections(
  pages: Pages,
  links: readonly (Link | Unlinked)[],
  added: readonly number[],
  state: LinkState,
  rules: ReadingRules,
  render: RenderSection,
): { pages: Pages; links: (Link | Unlinked)[]; place: Place } {
  const { file, opening } = pages.blocks[links.findLastIndex(isLink)].frame;
  const headings = pages.headings.filter((heading) => heading.file === file);
  const headingLevel = Math.max(headings.findLast(({ start }) => start < opening)?.level ?? 2, 2);
  const spelling = {
    ...spellingOf({ files: [file], elements: [], readings: [], warnings: [], namesWeakly: false }, file, rules),
    headingLevel,
  };
  const sections = added.map((at) =>
    sectionFor(spelling, render, state.steps[at], at + 1, spaced(blocksFor(spelling, state.steps[at]))),
  );
  const next = headings.find(({ start, level }) => start > opening && level <= headingLevel);
  const line = next ? headingStart(next) : file.lines.length;
  const above = isBlank(file.lines[line - 1]) ? [] : [''];
  const below = line < file.lines.length ? [''] : [];
  const edited = withLines(file, file.lines.toSpliced(line, 0, ...above, ...spaced(sections), ...below));
  const now = readPages(pages.files.with(pages.files.indexOf(file), edited), rules);
  const position = pages.blocks.findLastIndex(({ frame }) => frame.file === file && frame.opening < line) + 1;
  const unlinked = Array<undefined>(now.blocks.length - links.length);
  const known = [...links.slice(0, position), ...unlinked, ...links.slice(position)];
  return {
    pages: now,
    links: locateBlocks(now.blocks, state.steps, () => state.index(), { known, firstStep: added[0] }),
    place: placeIn(file, line + above.length),
  };
}
