import { codeOf, linesOf, textFileAt } from '../../code/file-text.js';
import { type CodeLine, GUESS, modeOf, readCode, searchMode } from '../../code/tokens.js';
import type { Blob } from '../../model/blob.js';
import { isGenerated } from '../../model/files/generated.js';
import { nameOf } from '../../model/files/paths.js';
import { addTo } from '../../model/groups.js';
import { LIKENESS } from '../../model/likeness.js';
import { changesOf, type Step } from '../../model/step.js';

/** One content of one file, with the steps that have it. */
export interface Version {
  readonly path: string;
  readonly blob: Blob;
  readonly firstStep: number;
  lastStep: number;
}

/** Versions of one file that follow one another, and have the same number of a fragment's phrases. */
export interface Lead {
  readonly versions: readonly Version[];
  /** The part of the phrases that they have, from 0 to 1. */
  readonly share: number;
}

/** Calls `visit` with a number for every three words in a row. Line breaks do not count, so wrapping does not. */
function forEachPhrase(
  lines: readonly CodeLine[],
  visit: (phrase: number) => void,
  gapsAbove?: readonly number[],
): void {
  let [first, second] = [0, 0];
  for (let at = 0; at < lines.length; at++) {
    if (gapsAbove && gapsAbove[at] !== gapsAbove[at - 1]) first = second = 0;
    for (const id of lines[at].ids) {
      if (!(id & 1)) continue;
      if (first) visit((Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b) ^ id) >>> 2);
      first = second;
      second = id;
    }
  }
}

function phrasesOf(lines: readonly CodeLine[], gapsAbove: readonly number[]): Set<number> {
  const phrases = new Set<number>();
  forEachPhrase(lines, (phrase) => phrases.add(phrase), gapsAbove);
  return phrases;
}

/** `ranges` has starts and ends in turn, so a number is in one if an odd count of them is not above it. */
function isInRanges(ranges: readonly number[], at: number): boolean {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle] <= at) low = middle + 1;
    else high = middle;
  }
  return low % 2 === 1;
}

/** Adds the version to the last lead if it goes on from there, or else starts a lead. */
function addLead(leads: { versions: Version[]; share: number }[], version: Version, share: number): void {
  const lead = leads.at(-1);
  const last = lead?.versions.at(-1);
  if (lead?.share === share && last?.path === version.path && last.lastStep + 1 === version.firstStep)
    lead.versions.push(version);
  else leads.push({ versions: [version], share });
}

/** Every version of every text file, by the phrases in it. It is made once, and spares comparing each with each block. */
export class RepoIndex {
  /** In the order of their steps. */
  readonly byPath = new Map<string, Version[]>();
  /** The paths, by their last part. */
  readonly byName = new Map<string, string[]>();
  /** Those of one file stand together. */
  private readonly versions: Version[] = [];
  /** For each phrase, how many versions have it, and their ranges in `versions`, as starts and ends in turn. */
  private readonly holders = new Map<number, { count: number; readonly ranges: number[] }>();
  private readonly counts: Int32Array;

  constructor(steps: readonly Step[], onProgress?: (activity: string) => void) {
    steps.forEach((step, at) => {
      if (at % 100 === 0) onProgress?.(`Reading step ${at + 1} of ${steps.length}`);
      const paths = at === 0 ? [...step.tree.leaves()].map(([path]) => path) : changesOf(step).map(({ path }) => path);
      for (const path of paths) {
        const last = this.byPath.get(path)?.at(-1);
        if (last) last.lastStep = Math.min(last.lastStep, at - 1);
        const blob = isGenerated(path) ? undefined : textFileAt(step.tree, path);
        if (blob) addTo(this.byPath, path, { path, blob, firstStep: at, lastStep: steps.length - 1 });
      }
    });
    for (const [path, versions] of this.byPath) {
      if (this.versions.length % 20 === 0) onProgress?.(`Indexing ${path}`);
      addTo(this.byName, nameOf(path), path);
      for (const version of versions) this.add(version);
    }
    this.counts = new Int32Array(this.versions.length + 1);
  }

  /** The versions that have every phrase. Only those with the rarest one are looked at, however large the repo is. */
  fullLeadsFor(
    lines: readonly CodeLine[],
    gapsAbove: readonly number[],
    accepts: (version: Version) => boolean,
  ): Lead[] {
    const [rarest, ...others] = [...phrasesOf(lines, gapsAbove)]
      .map((phrase) => this.holders.get(phrase) ?? { count: 0, ranges: [] })
      .sort((a, b) => a.count - b.count);
    const leads: { versions: Version[]; share: number }[] = [];
    for (let i = 0; rarest && i < rarest.ranges.length; i += 2) {
      for (let at = rarest.ranges[i]; at < rarest.ranges[i + 1]; at++) {
        const version = this.versions[at];
        if (others.every(({ ranges }) => isInRanges(ranges, at)) && accepts(version)) addLead(leads, version, 1);
      }
    }
    return leads;
  }

  /** The versions that have a fair part of what the best one has, the best first. */
  leadsFor(lines: readonly CodeLine[], gapsAbove: readonly number[], accepts: (version: Version) => boolean): Lead[] {
    const { counts, versions } = this;
    const phrases = phrasesOf(lines, gapsAbove);
    counts.fill(0);
    for (const phrase of phrases) {
      const ranges = this.holders.get(phrase)?.ranges ?? [];
      for (let i = 0; i < ranges.length; i += 2) {
        counts[ranges[i]]++;
        counts[ranges[i + 1]]--;
      }
    }
    let most = 0;
    for (let at = 0; at < versions.length; at++) {
      if (at > 0) counts[at] += counts[at - 1];
      if (counts[at] > most && accepts(versions[at])) most = counts[at];
    }
    const least = most === phrases.size && most > 50 ? most - 3 : most * LIKENESS.phrasesOfBest;
    const leads: { versions: Version[]; share: number }[] = [];
    for (let at = 0; at < versions.length && most > 0; at++) {
      if (counts[at] >= least && accepts(versions[at])) addLead(leads, versions[at], counts[at] / phrases.size);
    }
    return leads.sort((a, b) => b.share - a.share);
  }

  private add(version: Version): void {
    const at = this.versions.push(version) - 1;
    const { blob, path } = version;
    const mode = searchMode(modeOf(path).syntax);
    forEachPhrase(mode === GUESS ? readCode(linesOf(blob), mode) : codeOf(blob, path), (phrase) => {
      const holders = this.holders.get(phrase);
      if (!holders) return void this.holders.set(phrase, { count: 1, ranges: [at, at + 1] });
      const { ranges } = holders;
      const end = ranges[ranges.length - 1];
      if (end <= at) holders.count++;
      if (end >= at) ranges[ranges.length - 1] = at + 1;
      else ranges.push(at, at + 1);
    });
  }
}
