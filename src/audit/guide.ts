import { linesOf, textFileAt } from '../code/file-text.js';
import { isPage } from '../formats/index.js';
import type { Pages } from '../guide/linked-pages.js';
import { wordsIn } from '../guide/mentions.js';
import { type Quote, quotesIn } from '../guide/quotes.js';
import { isGenerated } from '../model/files/generated.js';
import type { GuideFile, Span } from '../model/format.js';
import type { SourceStep } from '../model/link.js';
import type { Lost } from '../model/lock.js';
import { cached, memoized } from '../model/memo.js';
import { ifPresent } from '../model/problem.js';
import { changesOf } from '../model/step.js';
import type { Project } from '../project/project.js';
import type { AuditCode, ShownBlock, ShownSteps } from '../project/results/audit.js';

/** A finding, before it has a place in words. */
export interface Found {
  readonly code: AuditCode;
  readonly file: GuideFile;
  /** An empty one stands for its whole line. */
  readonly span: Span;
  readonly subject: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  /** What belongs in the span, where that is sure. */
  readonly replacement?: string;
}

/** A line of a page. */
export interface Spot {
  readonly file: GuideFile;
  readonly span: Pick<Span, 'line'>;
}

/** The part of a quote that starts at this index. */
export function partOf(
  { file, span }: Pick<Quote, 'file' | 'span'>,
  index: number,
  text: string,
): Pick<Found, 'file' | 'span'> {
  return { file, span: { line: span.line, start: span.start + index, end: span.start + index + text.length } };
}

export function wholeLine(file: GuideFile, line: number): Pick<Found, 'file' | 'span'> {
  return { file, span: { line, start: 0, end: 0 } };
}

/** A guide with its steps, and the questions that several kinds of finding ask. */
export class AuditedGuide {
  readonly pages: Pages;
  readonly blocks: readonly ShownBlock[];
  readonly steps: readonly SourceStep[];
  readonly lost: Lost;
  readonly lostPaths: Lost;
  readonly quotes: readonly Quote[];
  /** The blocks that have a step. */
  private readonly placed: readonly ShownBlock[];
  private readonly pageNumbers: ReadonlyMap<GuideFile, number>;
  private readonly wordsOfFile = new WeakMap<object, ReadonlySet<string>>();
  private everyWord?: ReadonlySet<string>;

  constructor(
    readonly project: Project,
    readonly shown: ShownSteps,
  ) {
    ({ pages: this.pages, blocks: this.blocks, steps: this.steps, lost: this.lost } = shown);
    this.lostPaths = new Map(
      [...this.lost].flatMap(([old, now]) => (old.startsWith('./') ? [[old.slice(2), now.slice(2)]] : [])),
    );
    this.quotes = quotesIn(this.pages);
    this.placed = this.blocks.filter(({ step }) => step !== undefined);
    this.pageNumbers = new Map(this.pages.files.map((file, at) => [file, at]));
  }

  /** The nearest blocks above and below that have a step, on any page. */
  blocksAround({ file, span: { line } }: Spot): ShownBlock[] {
    let [low, high] = [0, this.placed.length];
    while (low < high) {
      const { frame } = this.placed[(low + high) >> 1].block;
      const order = this.pageNumbers.get(frame.file)! - this.pageNumbers.get(file)! || frame.opening - line;
      if (order <= 0) low = ((low + high) >> 1) + 1;
      else high = (low + high) >> 1;
    }
    return this.placed.slice(Math.max(low - 1, 0), low + 1);
  }

  /** The steps that a line may speak of: from that of the block above it to that of the block below. */
  stepsAround(spot: Spot): number[] {
    const ends = this.blocksAround(spot).map(({ step }) => step!);
    const [first, last] = ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : [0, this.steps.length - 1];
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  }

  /** None for prose, for what tools write, and for a file whose content is not at hand. */
  linesAt(step: number, path: string): readonly string[] {
    const isCode = this.steps[step] && !isPage(path) && !isGenerated(path);
    const blob = isCode ? ifPresent(() => textFileAt(this.steps[step].tree, path)) : undefined;
    return blob ? linesOf(blob) : [];
  }

  wordsAt(step: number, path: string): ReadonlySet<string> {
    const lines = this.linesAt(step, path);
    return cached(this.wordsOfFile, lines, () => new Set(wordsIn(lines.join('\n'))));
  }

  readonly pathsAt = memoized((step: number) => [...this.steps[step].tree.leaves()].map(([path]) => path));

  hasWord(step: number, word: string): boolean {
    return this.pathsAt(step).some((path) => this.wordsAt(step, path).has(word) || wordsIn(path).includes(word));
  }

  /** The paths that each step adds or changes. The first step has all of its own. */
  writtenAt(step: number): string[] {
    return step === 0 ? this.pathsAt(0) : changesOf(this.steps[step]).flatMap(({ path, after }) => (after ? path : []));
  }

  hasWordAtAnyStep(word: string): boolean {
    if (!this.everyWord) {
      const lines = new Set<string>();
      for (const step of this.steps.keys())
        for (const path of this.writtenAt(step))
          for (const line of [path, ...this.linesAt(step, path)]) lines.add(line);
      this.everyWord = new Set(wordsIn([...lines].join('\n')));
    }
    return this.everyWord.has(word);
  }
}
