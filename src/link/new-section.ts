import { withLines } from '../guide/guide-file.js';
import type { CodeBlock, Pages } from '../guide/linked-pages.js';
import { renamesIn } from '../merge/likeness.js';
import type { GuideFile, ReadingRules } from '../model/guide.js';
import type { SourceStep } from '../model/link.js';
import { changesOf, subjectOf } from '../model/step.js';
import { canStandInBlock } from '../rewrite/new-text/new-block.js';
import { framed } from '../rewrite/new-text/new-frame.js';
import { headingFor, proseFor } from '../rewrite/new-text/prose.js';
import { type Spelling, spellingOf } from '../rewrite/new-text/spelling.js';
import { languageOf } from '../text/languages.js';
import { hunkRangesOf, rowsBetween } from '../text/line-diff.js';
import { isBlank, spaced } from '../text/lines.js';
import { linesOf, textFileAt } from './file-text.js';
import { isGenerated } from './locate/repo-index.js';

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
    const leadIn = spelling.file.format.writer.inline(`${old ? 'Change' : 'Create'} \`${path}\`:`, true);
    return [[leadIn], framed(spelling, old ? 'diff' : languageOf(path), '', lines)];
  });
}

/** The pages with a section for each step, after the section of the last linked block. */
export function withSections(
  pages: Pages,
  last: CodeBlock,
  steps: readonly SourceStep[],
  rules: ReadingRules,
  render: (file: GuideFile, values: Record<string, string>) => string,
): { files: GuideFile[]; line: number } {
  const { file } = last.frame;
  const headings = pages.headings.filter((heading) => heading.file === file);
  const own = headings.findLast(({ start }) => start < last.frame.opening);
  const headingLevel = Math.max(own?.level ?? 2, 2);
  const spelling = {
    ...spellingOf({ files: [file], elements: [], warnings: [], namesWeakly: false }, file, rules),
    headingLevel,
  };
  const sections = steps.map((step) => {
    const parts = {
      heading: headingFor(spelling, subjectOf(step)),
      prose: proseFor(spelling, step.message.trimStart().replace(/^.*/, '')),
      blocks: spaced(blocksFor(spelling, step)),
      marker: [],
    };
    return render(file, Object.fromEntries(Object.entries(parts).map(([key, lines]) => [key, lines.join('\n')])))
      .trim()
      .split('\n');
  });
  const line =
    headings.find(({ start, level }) => start > last.frame.opening && level <= headingLevel)?.start ??
    file.lines.length;
  const fresh = [
    ...(isBlank(file.lines[line - 1]) ? [] : ['']),
    ...spaced(sections),
    ...(line < file.lines.length ? [''] : []),
  ];
  const edited = withLines(file, file.lines.toSpliced(line, 0, ...fresh));
  return {
    files: pages.files.map((page) => (page === file ? edited : page)),
    line: line + fresh.indexOf(sections[0][0]),
  };
}
