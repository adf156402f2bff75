import type { Blob } from '../../model/blob.js';
import { addTo } from '../../model/groups.js';
import { changesOf, type Step } from '../../model/step.js';
import type { CodeLine } from '../../text/words.js';
import { codeOf, textFileAt } from '../file-text.js';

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

/** Written by tools, large, and not what a tutorial shows. A translation's lock is among them. */
export function isGenerated(path: string): boolean {
  return /\.(lock|map|min\.\w+)$|(^|\/)(package-lock\.json|pnpm-lock\.yaml|go\.sum|node_modules\/|\.yarn\/)/.test(path);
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

/** Every version of every text file, by the phrases in it. It is made once, and spares comparing each with each block. */
export class RepoIndex {
  /** In the order of their steps. */
  readonly byPath = new Map<string, Version[]>();
  /** Those of one file stand together. */
  private readonly versions: Version[] = [];
  /** For each phrase, the ranges of `versions` that have it, as starts and ends in turn. */
  private readonly ranges = new Map<number, number[]>();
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
      for (const version of versions) this.add(version);
    }
    this.counts = new Int32Array(this.versions.length + 1);
  }

  /** The versions that have a fair part of what the best one has, the best first. */
  leadsFor(
    lines: readonly CodeLine[],
    gapsAbove: readonly number[] | undefined,
    accepts: (version: Version) => boolean,
  ): Lead[] {
    const { counts, versions } = this;
    const phrases = new Set<number>();
    forEachPhrase(lines, (phrase) => phrases.add(phrase), gapsAbove);
    counts.fill(0);
    for (const phrase of phrases) {
      const ranges = this.ranges.get(phrase) ?? [];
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
    const least = most === phrases.size && most > 50 ? most - 3 : most * 0.6;
    const leads: { versions: Version[]; share: number }[] = [];
    for (let at = 0; at < versions.length && most > 0; at++) {
      if (counts[at] < least || !accepts(versions[at])) continue;
      const [version, last] = [versions[at], leads.at(-1)?.versions.at(-1)];
      const goesOn =
        last?.path === version.path && last.lastStep + 1 === version.firstStep && counts[at - 1] === counts[at];
      if (goesOn) leads.at(-1)!.versions.push(version);
      else leads.push({ versions: [version], share: counts[at] / phrases.size });
    }
    return leads.sort((a, b) => b.share - a.share);
  }

  private add(version: Version): void {
    const at = this.versions.push(version) - 1;
    forEachPhrase(codeOf(version.blob), (phrase) => {
      const ranges = this.ranges.get(phrase);
      if (!ranges) this.ranges.set(phrase, [at, at + 1]);
      else if (ranges[ranges.length - 1] >= at) ranges[ranges.length - 1] = at + 1;
      else ranges.push(at, at + 1);
    });
  }
}
