import { distance } from 'fastest-levenshtein';
import { knownLanguageOf } from '../code/languages.js';
import { keyOf } from '../code/line-kinds.js';
import { CODE_WORD, wordsIn } from '../guide/mentions.js';
import { holdsCommands, type Quote } from '../guide/quotes.js';
import { memoized } from '../model/memo.js';
import { type AuditedGuide, type Found, partOf } from './guide.js';

// Most names in prose that the code lacks come from libraries. So only two kinds count: those that a sync or a build took
// out of the code, and slips of a name that the files beside the sentence declare.

const NAME = /(?<![\p{L}\p{N}_$\\/-])[\p{L}_$][\p{L}\p{N}_$]*(?![\p{L}\p{N}_$/]|-\w)/gu;
/** Shorter names are often one letter apart by design. */
const LEAST_LETTERS_OF_SLIP = 8;

function lettersOf(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

/** Whether two names differ only as a writer's memory or fingers make them. */
function isSlipOf(name: string, known: string): boolean {
  // A type and its variable, or a constant, share their letters on purpose.
  const caseOf = (word: string): number => Number(/^_*\p{Lu}/u.test(word)) + Number(!/\p{Ll}/u.test(word));
  if (caseOf(name) !== caseOf(known) || name.startsWith('_') !== known.startsWith('_')) return false;
  const [own, other] = [name, known].map(lettersOf);
  if (own === other) return true;
  if (own.length < LEAST_LETTERS_OF_SLIP || own.replace(/\d/g, '') === other.replace(/\d/g, '')) return false;
  const edits = distance(own, other);
  return own[0] === other[0] && (edits === 1 || (edits === 2 && [...own].sort().join() === [...other].sort().join()));
}

export function unknownNames(guide: AuditedGuide): Found[] {
  let inListings: ReadonlySet<string> | undefined;
  const isInListing = (name: string): boolean =>
    (inListings ??= new Set(
      guide.blocks.flatMap(({ block, lines }) => (holdsCommands(block) ? [] : wordsIn(lines.join('\n')))),
    )).has(name);
  const declaredIn = memoized((lines: readonly string[]) => [
    ...new Set(lines.flatMap((line) => keyOf(line)?.match(/[\p{L}\p{N}_$]+$/u)?.[0] ?? [])),
  ]);

  const lostName = (quote: Quote, name: string): Pick<Found, 'message' | 'replacement'> | undefined => {
    const steps = guide.stepsAround(quote);
    // A sentence may speak of what its step removes, or of what a later step brings.
    const isNear = (word: string): boolean => [steps[0] - 1, ...steps].some((at) => at >= 0 && guide.hasWord(at, word));
    const now = guide.lost.get(name)!;
    if (isNear(name) || (guide.hasWordAtAnyStep(name) && !isNear(now))) return undefined;
    if (now === '' || !guide.hasWordAtAnyStep(now)) return { message: `the code no longer has ${name}` };
    // "We call it b, and not a" would become nonsense.
    const isContrast = wordsIn(quote.file.lines[quote.span.line]).includes(now);
    return { message: `${name} is now called ${now} in the code`, replacement: isContrast ? undefined : now };
  };

  const slip = (quote: Quote, name: string): Pick<Found, 'message' | 'replacement'> | undefined => {
    const beside = guide.blocksAround(quote).filter(({ block }) => block.frame.file === quote.file);
    const declared = beside.flatMap(({ ranges }) =>
      ranges.flatMap(({ step, path }) => declaredIn(guide.linesAt(step, path))),
    );
    const meant = [...new Set(declared.filter((known) => known !== name && isSlipOf(name, known)))];
    // A name that several resemble stands for all of them.
    if (meant.length !== 1 || name.endsWith('_') || guide.hasWordAtAnyStep(name) || isInListing(name)) return undefined;
    const isSure = lettersOf(meant[0]) === lettersOf(name);
    const isContrast = wordsIn(quote.file.lines[quote.span.line]).includes(meant[0]);
    if (isContrast) return undefined;
    return {
      message: `no step has ${name}, but the code has ${meant[0]}`,
      replacement: isSure ? meant[0] : undefined,
    };
  };

  /** Whether the code has this member of the owner, or declares the owner as a type or a file. */
  const isOwn = (quote: Quote, owner: string, member = ''): boolean => {
    const name = /\w+/.exec(owner)![0];
    const declares = new RegExp(String.raw`\b(?:class|struct|impl|interface|trait|enum|type|mod|module) ${name}\b`);
    const shows = (line: string): boolean => (member !== '' && line.includes(owner + member)) || declares.test(line);
    return guide
      .stepsAround(quote)
      .some((step) =>
        guide.pathsAt(step).some((path) => wordsIn(path).includes(name) || guide.linesAt(step, path).some(shows)),
      );
  };

  return guide.quotes.flatMap((quote) =>
    [...quote.text.matchAll(NAME)].flatMap(({ 0: name, index }): Found | [] => {
      const rest = quote.text.slice(index + name.length);
      const isCode = CODE_WORD.test(name) || rest.startsWith('(');
      const isAll = quote.kind === 'inline' && !/\s/.test(quote.text);
      if (isFileEnding(rest) || !(isCode || isAll)) return [];
      const mayBeSlip = CODE_WORD.test(name) || (isAll && isCode);
      let found = guide.lost.has(name) ? lostName(quote, name) : mayBeSlip ? slip(quote, name) : undefined;
      // `fs.readFile` stays, whatever became of the project's own `readFile`.
      const owner = found && /\w+(?:\.|::|->|#)$/.exec(quote.text.slice(0, index))?.[0];
      if (owner && !isOwn(quote, owner, found!.replacement)) found = undefined;
      return found ? { code: 'unknown-name', subject: name, ...partOf(quote, index, name), ...found } : [];
    }),
  );
}

/** `notes.js` names a file, whatever became of a variable `notes`. */
function isFileEnding(rest: string): boolean {
  const ending = /^\.\w+(?![\w(.])/.exec(rest)?.[0];
  return ending !== undefined && knownLanguageOf(`file${ending}`) !== undefined;
}
