import { assetForm } from '../forms/read.js';
import { ContentCache } from '../model/content-cache.js';
import type { Code, GuideFile, Outline } from '../model/format.js';
import { attributeOf, type Block, type Element, type Guide, placeIn, type ReadingRules } from '../model/guide.js';
import { collect, counted, type Notice, Problem, throwAll } from '../model/problem.js';
import type { Candidate } from './candidate.js';
import { blocksOf, completeIncludes, directiveOf, fileBlock, readCandidate } from './code-block.js';
import { type Directive, readDirective } from './directive.js';
import { warningOfEmptyFence, warningsOfIncludes, warningsOfRepeats } from './includes/file-block.js';
import { readMarkers, unfencedFrame } from './marker.js';
import { lineAbove, nameInAttributes } from './names/naming.js';
import { followPreprocessing } from './preprocessing.js';
import { readingOf, readingOfFile } from './readings.js';
import { findOutputBlocks } from './shell/output-blocks.js';
import { chooseTabs, findTabs } from './tabs.js';
import { warningsAbout } from './warnings.js';

/** What has been read of a page, with what was wrong there. */
interface Read {
  readonly faults: Problem[];
  readonly warnings: Notice[];
}

/** A page before it is known which names count. */
interface Survey extends Read {
  readonly file: GuideFile;
  readonly outline: Outline;
  readonly candidates: Candidate[];
  /** Headings, markers and assets. */
  readonly settled: Element[];
}

function assetBlock(file: GuideFile, { start, end, attributes }: Directive): Block {
  const name = nameInAttributes(attributes, () => false);
  if (!name) throw new Problem('this asset names no file', { place: placeIn(file, start), hint: 'Add file=PATH.' });
  const frame = { ...unfencedFrame(file, { start, end }), body: { start: end, end }, attributes };
  return fileBlock(frame, name, [], assetForm(attributeOf(attributes, 'asset')!.value));
}

function survey(file: GuideFile, rules: ReadingRules): Survey {
  const [faults, warnings]: [Problem[], Notice[]] = [[], []];
  const outline = file.format.reader.outline(file, warnings);
  const result: Survey = { file, outline, candidates: [], settled: [], faults, warnings };
  const waiting = new Map<number, Directive>();
  let codeEnd = 0;
  const readCode = (code: Code): void => {
    const { line, directive, fault } = directiveOf(file, code, Math.min(codeEnd, code.start + 1));
    // A faulty comment above the block was reported with the passage that holds it.
    if (fault && line > code.start) throw fault;
    waiting.delete(line);
    const proseStart = Math.max(codeEnd, result.settled.at(-1)?.end ?? 0);
    codeEnd = code.end;
    const candidate = readCandidate(file, code, directive, rules, proseStart);
    file.format.reader.requireClosed?.(candidate.frame, candidate.lines);
    result.candidates.push(candidate);
  };
  const readComment = (line: number): void => {
    const directive = readDirective(file, line);
    if (directive && attributeOf(directive.attributes, 'asset')) result.settled.push(assetBlock(file, directive));
    else if (directive?.attributes.some(({ key }) => !/^(verify|hidden)$/.test(key))) waiting.set(line, directive);
  };
  for (const item of outline) {
    if (item.kind === 'heading') result.settled.push(item);
    else if (item.kind === 'code') collect(faults, () => readCode(item));
    else {
      result.settled.push(...readMarkers(file, item));
      for (let line = item.start; line < (item.kind === 'comment' ? item.start + 1 : item.end); line++)
        collect(faults, () => readComment(line));
    }
  }
  for (const line of waiting.keys()) {
    const marker = result.settled.findIndex(
      (element) => element.kind === 'command' && lineAbove(file, element.start) === line,
    );
    if (marker >= 0 && attributeOf(waiting.get(line)!.attributes, 'skip')) result.settled.splice(marker, 1);
    else
      faults.push(
        new Problem('no block follows this comment', {
          place: placeIn(file, line),
          hint: 'Put it, on one line, right above the block that it describes.',
        }),
      );
  }
  return result;
}

function merging(block: Block): Block {
  return block.kind === 'file' ? { ...block, merges: true } : block;
}

/** An error is changed as it is thrown, so it cannot serve twice. */
function hasNoFaults({ faults }: Read): boolean {
  return faults.length === 0;
}

export function surveyPage(file: GuideFile, rules: ReadingRules): Survey {
  const { cache = new ContentCache(), filePatterns } = rules;
  return cache.get(`survey ${file.path}`, [file, JSON.stringify(filePatterns)], () => survey(file, rules), hasNoFaults);
}

/** Which names that are not explicit count in this guide. */
interface Naming {
  readonly weak: boolean;
  readonly sentences: boolean;
}

function readPage(
  { file, outline, settled, ...surveyed }: Survey,
  naming: Naming,
  files: readonly GuideFile[],
  rules: ReadingRules,
): Read & Required<Pick<Guide, 'elements' | 'otherTabs' | 'readings'>> {
  const [faults, warnings]: [Problem[], Notice[]] = [[], []];
  const candidates = surveyed.candidates.map((one) =>
    naming.sentences && one.sentenceName && !one.weakName ? { ...one, weakName: one.sentenceName } : one,
  );
  const found = candidates.map((written) => {
    const candidate = completeIncludes(written);
    const blocks = collect(faults, () => blocksOf(candidate, naming.weak, rules));
    if (blocks)
      warnings.push(
        ...warningsAbout(candidate, blocks),
        ...(blocks[0]?.kind === 'command' ? [] : warningsOfIncludes(candidate, blocks.length > 0, rules.openIncluded)),
        ...(blocks.length > 0 ? warningOfEmptyFence(written, rules.openIncluded) : []),
      );
    return (rules.fragments === 'merge' ? blocks?.map(merging) : blocks) ?? [];
  });
  const isShown = followPreprocessing(file, files, [...settled, ...found.flat()], warnings, faults);
  const tabOf = findTabs(file, outline);
  const tabs = chooseTabs(found.flat().filter(isShown), tabOf, rules.tabs);
  const page = { outline, candidates, found, tabs: tabOf, standIns: tabs.standIns };
  // The commands are known by identity from here on, so they are not copied.
  for (const [command, outputBlock] of findOutputBlocks(page, rules.outputBlocks ?? false, warnings))
    Object.assign(command, { outputBlock });
  const used = new Set(tabs.used);
  const readings = [
    ...candidates.map((candidate, i) => readingOf(candidate, found[i], used, isShown)),
    ...settled.flatMap((element) => (element.kind === 'file' && isShown(element) ? [readingOfFile([element])] : [])),
  ];
  return {
    ...{ faults, warnings, otherTabs: tabs.standIns },
    elements: [...settled.filter(isShown), ...used].sort((a, b) => a.start - b.start),
    readings: readings.sort((a, b) => a.place.line! - b.place.line!),
  };
}

export function readGuide(files: readonly GuideFile[], rules: ReadingRules = {}): Guide {
  const faults: Problem[] = [];
  const guide = readFaultyGuide(files, rules, faults);
  throwAll(faults, guide.warnings);
  return guide;
}

/** The guide without the blocks that cannot be read. Each of those adds its error to `faults`. */
export function readFaultyGuide(files: readonly GuideFile[], rules: ReadingRules, faults: Problem[]): Guide {
  const { cache = new ContentCache(), weakNames, pathPrefix, tabs, fragments, outputBlocks } = rules;
  const warnings: Notice[] = [];
  const noted = <T extends Read>(read: T): T => {
    for (const fault of read.faults) faults.push(Object.assign(fault, { code: fault.code ?? 'unreadable-block' }));
    for (const warning of read.warnings) warnings.push(warning);
    return read;
  };
  const surveys = files.flatMap((file) => collect(faults, () => noted(surveyPage(file, rules))) ?? []);
  // Without a whole page, what follows would only give false errors.
  if (surveys.length < files.length) throwAll(faults, warnings);
  const all = surveys.flatMap(({ candidates }) => candidates);
  // In a guide with captions, a block that only a sentence names is most likely an illustration.
  const sentences = weakNames ?? !all.some(({ weakName }) => weakName);
  const named = all.filter(({ name, frame }) => name && !attributeOf(frame.attributes, 'skip'));
  const weak = all.filter(({ weakName, sentenceName }) => weakName ?? (sentences && sentenceName));
  const askedFor = all.some(({ frame }) => attributeOf(frame.attributes, 'weak-names'));
  const naming = { sentences, weak: weakNames ?? (askedFor || named.length === 0) };
  if (!naming.weak && weakNames === undefined && weak.length > named.length) {
    warnings.push({
      place: placeIn(weak[0].frame.file, weak[0].frame.opening),
      message: `${counted(weak.length, 'block')} named only by a caption, a path comment or a sentence are skipped, because other blocks name their file explicitly`,
      hint: 'Set "weakNames" in the config: true to read them, false to leave them.',
    });
  }
  const context = JSON.stringify([naming, pathPrefix, tabs, fragments, outputBlocks, files.map(({ path }) => path)]);
  const pages = surveys.map((page) => {
    // What a page includes can change without it.
    const mayKeep = (read: Read): boolean => hasNoFaults(read) && !page.candidates.some(({ includes }) => includes[0]);
    return noted(
      cache.get(`page ${page.file.path}`, [page, context], () => readPage(page, naming, files, rules), mayKeep),
    );
  });
  const elements = pages.flatMap((page) => page.elements);
  warnings.push(...warningsOfRepeats(elements));
  return {
    ...{ stepsBy: rules.stepsBy, files, elements, warnings },
    otherTabs: new Map(pages.flatMap(({ otherTabs }) => [...otherTabs])),
    readings: pages.flatMap(({ readings }) => readings),
    namesWeakly: weak.length > 0 && naming.weak && weakNames === undefined && !askedFor,
  };
}
