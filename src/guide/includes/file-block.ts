import { posix } from 'node:path';
import { looksLikeElision } from '../../code/elision.js';
import { rulesOf } from '../../forms/index.js';
import { assetForm } from '../../forms/read.js';
import { attributeOf, type Element, type FileBlock, type Form, placeIn } from '../../model/guide.js';
import type { Include, OpenIncluded } from '../../model/include.js';
import { attempt, type Notice, Problem, showPlace, unlessProblem } from '../../model/problem.js';
import type { Name } from '../names/naming.js';
import { includedLines, type IncludingBlock, openFile, openIncludes } from './shown.js';
import { fillsBlock } from './spellings.js';

// What an include means in a complete guide.

/** The name of a block that has no other: the included path, less the way up to it. */
export function nameOfIncluded({ path, span }: Include): Name {
  const inner = posix.normalize(path).replace(/^(\.\.\/|\/)+/, '');
  return { kind: 'include', path: inner, span, isExact: true, bodyLines: 0 };
}

/** The block that `make` gives for a body, with the included text in place of the includes. */
export function includedBlock(
  source: IncludingBlock,
  name: Name,
  open: OpenIncluded | undefined,
  make: (name: Name, lines: readonly string[], form?: Form) => FileBlock,
): FileBlock {
  const { frame, lines, includes } = source;
  const files = includes.map((include) => openFile(frame, include, open));
  const [file] = files;
  const own = name.kind === 'include' ? { ...name, path: file.inRepo ?? name.path } : name;
  const nameLines = lines.slice(0, name.bodyLines);
  const ownText = lines.map((line, row) => (row < name.bodyLines || looksLikeElision(line) ? '' : line));
  const isListing = rulesOf(make(own, nameLines)).listsFile;
  if (isListing && fillsBlock(includes, ownText) && files.every(({ path }) => path === file.path)) {
    // Ranges and anchors only choose what readers see of the file.
    return { ...make(own, nameLines, assetForm(file.path)), included: { files, isWholeText: true } };
  }
  const isPartial = includes.some(({ ranges, selectors }) => ranges.length + selectors.length > 0);
  if (isListing ? isPartial || name.kind === 'include' : name.kind === 'include' && rulesOf(make(own, [])).isDiff)
    throw new Problem(`this block mixes ${file.name} with other text, so it is not clear what file it gives`, {
      place: placeIn(frame.file, includes[0].span.line),
      hint: 'Give each included file a block of its own. Or name the file and mark the block `excerpt`, `append` or `skip`.',
    });
  return { ...make(own, includedLines(source, openIncludes(source, open))), included: { files, isWholeText: false } };
}

/** Commands are read from the guide alone. A commit among included ones would be a step that is lost. */
export function requireNoCommits(source: IncludingBlock, open: OpenIncluded | undefined): void {
  const shown = unlessProblem(() => includedLines(source, openIncludes(source, open))) ?? [];
  if (!shown.some((line) => /\bgit commit\b/.test(line))) return;
  throw new Problem('the included commands make a commit, but commands are not read from included files', {
    place: placeIn(source.frame.file, source.includes[0].span.line),
    hint: 'Put the commands in the block. If it lists a script, name its file; if it is an illustration, mark it `skip`.',
  });
}

/** An empty fence with a plain `file=` empties its file, though a site may fill it in from a file beside the page. */
export function warningOfEmptyFence({ frame, includes }: IncludingBlock, open: OpenIncluded | undefined): Notice[] {
  const [first] = includes;
  // Sync writes a caption above its own blocks.
  if (!first?.isFileAttribute || !first.mayBeLiteral || frame.start < frame.opening) return [];
  if (!unlessProblem(() => openFile(frame, first, open))?.blob.bytes.length) return [];
  const hint = `To include the file beside the guide, write file=./${first.path}. For an empty file, add \`whole\`.`;
  return [{ place: placeIn(frame.file, frame.opening), message: `this block makes ${first.path} an empty file`, hint }];
}

/** Warns of an include that gives no file, and of one that readers would see nothing of. */
export function warningsOfIncludes(source: IncludingBlock, isUsed: boolean, open: OpenIncluded | undefined): Notice[] {
  const { frame, includes } = source;
  if (includes.length === 0 || attributeOf(frame.attributes, 'skip')) return [];
  if (!isUsed) {
    const message = `${includes[0].path} is only shown here, and is not written or run`;
    const hint = 'To write it, name its file with a title or a caption. Otherwise mark the block `skip`.';
    return [{ place: placeIn(frame.file, includes[0].span.line), message, hint }];
  }
  const fault = attempt(() => includedLines(source, openIncludes(source, open)));
  return fault instanceof Problem ? [{ place: fault.place, message: fault.message, hint: fault.hint }] : [];
}

/** Sections that show one file part by part look like steps, but the first of them builds all of it. */
export function warningsOfRepeats(elements: readonly Element[]): Notice[] {
  const firsts = new Map<string, { block: FileBlock; section: number; isReported?: boolean }>();
  let section = 0;
  return elements.flatMap((block) => {
    if (block.kind === 'heading') section++;
    if (block.kind !== 'file') return [];
    const [first, source] = [firsts.get(block.path), block.included?.isWholeText && block.included.files[0]];
    if (!source || source.path !== first?.block.included?.files[0].path) {
      firsts.set(block.path, { block, section });
      return [];
    }
    if (first.section === section || first.isReported) return [];
    first.isReported = true;
    return {
      place: block.place,
      message: `this block changes nothing, since the include at ${showPlace(first.block.place)} builds all of ${source.name}`,
      hint: 'For a step of its own, include a copy of the file as it is at each step. Otherwise mark the block `skip`.',
    };
  });
}
