import { containerPrefixOf, continuedPrefix } from '../formats/outline.js';
import { assetForm } from '../forms/read.js';
import type { Outline } from '../model/format.js';
import {
  attributeOf,
  type Block,
  type Element,
  type Guide,
  type GuideFile,
  placeIn,
  type ReadingRules,
} from '../model/guide.js';
import { counted, type Notice, Problem } from '../model/problem.js';
import { blocksOf, type Candidate, fileBlock, readCandidate, settleSentenceNames } from './code-block.js';
import { type Directive, readDirective } from './directive.js';
import { readMarkers } from './marker.js';
import { lineAbove, nameInAttributes } from './naming.js';
import { findTabs, withoutAlternatives } from './tabs.js';
import { warningsAbout } from './warnings.js';

interface Survey {
  readonly file: GuideFile;
  readonly outline: Outline;
  readonly candidates: Candidate[];
  /** Headings, markers and assets. */
  readonly settled: Element[];
}

function assetBlock(file: GuideFile, { start, end, attributes }: Directive): Block {
  const name = nameInAttributes(attributes, () => false);
  if (!name) throw new Problem('this asset names no file', { place: placeIn(file, start), hint: 'Add file=PATH.' });
  const prefix = continuedPrefix(containerPrefixOf(file.lines[start]));
  const frame = {
    file,
    start,
    end,
    body: { start: end, end },
    opening: start,
    fence: '',
    language: '',
    prefix,
    attributes,
  };
  return fileBlock(frame, name, [], assetForm(attributeOf(attributes, 'asset')!.value));
}

function survey(file: GuideFile, patterns: readonly RegExp[]): Survey {
  const outline = file.format.reader.outline(file);
  const result: Survey = { file, outline, candidates: [], settled: [] };
  const waiting = new Map<number, Directive>();
  let [codeEnd, headingEnd] = [0, 0];
  for (const item of outline) {
    if (item.kind === 'heading') {
      result.settled.push(item);
      headingEnd = item.end;
    } else if (item.kind === 'code') {
      const above = lineAbove(file, item.start);
      const directive = above >= codeEnd ? readDirective(file, above) : undefined;
      waiting.delete(above);
      const proseStart = Math.max(codeEnd, headingEnd);
      codeEnd = item.end;
      result.candidates.push(
        readCandidate(
          file,
          item,
          directive && attributeOf(directive.attributes, 'asset') ? undefined : directive,
          patterns,
          proseStart,
        ),
      );
      const { frame, lines } = result.candidates.at(-1)!;
      file.format.reader.requireClosed?.(frame, lines);
    } else {
      result.settled.push(...readMarkers(file, item));
      for (let line = item.start; line < (item.kind === 'comment' ? item.start + 1 : item.end); line++) {
        const directive = readDirective(file, line);
        if (directive && attributeOf(directive.attributes, 'asset')) result.settled.push(assetBlock(file, directive));
        else if (directive?.attributes.some(({ key }) => !/^(verify|hidden)$/.test(key))) waiting.set(line, directive);
      }
    }
  }
  for (const line of waiting.keys()) {
    const marker = result.settled.findIndex(
      (element) => element.kind === 'command' && lineAbove(file, element.start) === line,
    );
    if (marker >= 0 && attributeOf(waiting.get(line)!.attributes, 'skip')) result.settled.splice(marker, 1);
    else
      throw new Problem('no block follows this comment', {
        place: placeIn(file, line),
        hint: 'Put it, on one line, right above the block that it describes.',
      });
  }
  return result;
}

export function readGuide(files: readonly GuideFile[], rules: ReadingRules = {}): Guide {
  const patterns = (rules.filePatterns ?? []).map((source) => new RegExp(source));
  const surveys = files.map((file) => survey(file, patterns));
  const all = surveys.flatMap(({ candidates }) => candidates);
  settleSentenceNames(all, rules.weakNames);
  const named = all.filter(({ name, frame }) => name && !attributeOf(frame.attributes, 'skip'));
  const weak = all.filter(({ weakName }) => weakName);
  const askedFor = all.some(({ frame }) => attributeOf(frame.attributes, 'weak-names'));
  const weakNamesCount = rules.weakNames ?? (askedFor || named.length === 0);

  const warnings: Notice[] = [];
  if (!weakNamesCount && rules.weakNames === undefined && weak.length > named.length) {
    warnings.push({
      place: placeIn(weak[0].frame.file, weak[0].frame.opening),
      message: `${counted(weak.length, 'block')} named only by a caption, a path comment or a sentence are skipped, because other blocks name their file explicitly`,
      hint: 'Set "weakNames" in the config: true to read them, false to leave them.',
    });
  }
  const elements = surveys.flatMap(({ file, outline, candidates, settled }) => {
    const blocks = candidates.flatMap((candidate) => {
      const found = blocksOf(candidate, weakNamesCount, rules.pathPrefix);
      warnings.push(...warningsAbout(candidate, found));
      return found;
    });
    return [...settled, ...withoutAlternatives(blocks, findTabs(file, outline), rules.tabs)].sort(
      (a, b) => a.start - b.start,
    );
  });
  return {
    files,
    elements,
    warnings,
    namesWeakly: weak.length > 0 && weakNamesCount && rules.weakNames === undefined && !askedFor,
  };
}
