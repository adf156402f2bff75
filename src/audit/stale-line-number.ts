import { type CitedLine, citedLinesIn } from '../guide/cited-lines.js';
import { wordsIn } from '../guide/mentions.js';
import { counted } from '../model/problem.js';
import { indentOf } from '../text/lines.js';
import type { AuditedGuide, Found } from './guide.js';

/** Such a number counts in a file or in a program's output, and not in the block. */
const ELSEWHERE = /^\S+ \d+\S* (?:of|in) (?!(?:the|this) (?:listing|code|block|example|snippet))|\bcolumn\b/i;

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
    const moved = guide.lost.get(key);
    if (moved !== undefined)
      return moved === String(number)
        ? []
        : { ...about, message: `what was line ${number} is now line ${moved}`, replacement: moved };
    if (ranges.length === 0 || !showsNumbers(cited) || ELSEWHERE.test(clause)) return [];
    const inFile = guide.linesAt(ranges[0].step, ranges[0].path);
    // The sentence may count in the whole file.
    if (row >= lines.length && number > inFile.length)
      return { ...about, message: `the block has no line ${number}: it has ${counted(lines.length, 'line')}` };
    const names = [...clause.matchAll(/`([^`]+)`/g)]
      .flatMap(([, code]) => wordsIn(code))
      .filter((word) => /^\D./.test(word));
    const has = (line = ''): boolean => wordsIn(line).some((word) => names.includes(word));
    const holders = [...lines.keys()].filter((at) => has(lines[at]));
    // A sentence may name the function or the loop that its line stands in.
    const encloses = (at: number): boolean =>
      at < row && indentOf(lines[at]).length < indentOf(lines[row] ?? '').length;
    if (!isAlone || holders.length !== 1 || holders[0] === row || has(inFile[number - 1]) || encloses(holders[0]))
      return [];
    const [name] = wordsIn(lines[holders[0]]).filter((word) => names.includes(word));
    return {
      ...about,
      message: `line ${number} of the block does not have ${name}, but line ${number + holders[0] - row} does`,
    };
  });
}
