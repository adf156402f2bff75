import { type CitedLine, citedLinesIn } from '../guide/cited-lines.js';
import { wordsIn } from '../guide/mentions.js';
import { nameOf } from '../model/files/paths.js';
import { counted } from '../model/problem.js';
import { indentOf } from '../text/lines.js';
import type { AuditedGuide, Found } from './guide.js';

/** Such a number counts in a file or in a program's output, and not in the block. */
const ELSEWHERE = /\d (?:of|in) (?!(?:the|this) (?:listing|code|block|example|snippet))|\bcolumn\b/i;

function showsNumbers({ block: { frame } }: CitedLine): boolean {
  const head = frame.file.lines.slice(frame.start, frame.body.start + 1).join(' ');
  return /line-?numbers|numberLines|linenos|linenums|lineno-start/i.test(head);
}

export function staleLineNumbers(guide: AuditedGuide): Found[] {
  const shownOf = new Map(guide.blocks.map((one) => [one.block, one]));
  return citedLinesIn(guide.pages).flatMap((cited): Found | [] => {
    const { file, span, number, row, block, clause, isAlone, key } = cited;
    const { lines, ranges } = shownOf.get(block)!;
    const about = { code: 'stale-line-number', file, span, subject: key } as const;
    if (ELSEWHERE.test(clause) && !ranges.some(({ path, start }) => start === 0 && clause.includes(nameOf(path))))
      return [];
    const moved = guide.lost.get(key);
    if (moved !== undefined)
      return moved === String(number)
        ? []
        : { ...about, message: `what was line ${number} is now line ${moved}`, replacement: moved };
    if (ranges.length === 0 || !showsNumbers(cited)) return [];
    const inFile = guide.linesAt(ranges[0].step, ranges[0].path);
    // The sentence may count in the whole file.
    if (row >= lines.length && number > inFile.length)
      return { ...about, message: `the block has no line ${number}: it has ${counted(lines.length, 'line')}` };
    const names = [...clause.matchAll(/`([^`]+)`/g)]
      .map(([, code]) => wordsIn(code))
      .filter(([word]) => /^\D./.test(word ?? ''));
    const nameIn = (line = ''): string | undefined =>
      names.find((words) => words.every((word) => wordsIn(line).includes(word)))?.[0];
    const has = (line?: string): boolean => nameIn(line) !== undefined;
    const holders = [...lines.keys()].filter((at) => has(lines[at]));
    // A sentence may name the function or the loop that its line stands in.
    const encloses = (at: number): boolean =>
      at < row && indentOf(lines[at]).length < indentOf(lines[row] ?? '').length;
    if (!isAlone || holders.length !== 1 || holders[0] === row || has(inFile[number - 1]) || encloses(holders[0]))
      return [];
    const name = nameIn(lines[holders[0]]);
    return {
      ...about,
      message: `line ${number} of the block does not have ${name}, but line ${number + holders[0] - row} does`,
    };
  });
}
