import { openGuideFile } from '../../guide/guide-file.js';
import { readGuide } from '../../guide/read.js';
import { earlierSources } from '../../io/source.js';
import type { Blob } from '../../model/blob.js';
import { Problem } from '../../model/problem.js';
import { changesOf, type Step } from '../../model/step.js';
import { evaluate } from '../project/evaluate.js';
import type { Project } from '../project/project.js';

const EARLIER_GUIDES = 5;

function* earlierSteps(project: Project): Generator<readonly Step[]> {
  const { lockPath, guidePaths, config } = project.settings;
  for (const source of earlierSources(lockPath, EARLIER_GUIDES)) {
    try {
      const files = guidePaths.flatMap((path) => {
        const bytes = source.read(path);
        return bytes ? [openGuideFile(path, path, bytes)] : [];
      });
      if (files.length > 0) yield evaluate(project, readGuide(files, config)).history.steps;
    } catch (error) {
      // An old guide that no longer evaluates just has no texts to give.
      if (!(error instanceof Problem)) throw error;
    }
  }
}

/** Finds base texts in the guide, and then in the guide as it was committed with its lock. Ids vouch for them. */
export function baseTextFinder(project: Project, current: readonly Step[]): (id: string) => Buffer | undefined {
  const blobs = new Map<string, Blob>();
  const sources = (function* (): Generator<readonly Step[]> {
    yield current;
    yield* earlierSteps(project);
  })();
  let isSearching = false;
  return (id) => {
    if (isSearching) return undefined;
    isSearching = true;
    try {
      for (let next; !blobs.has(id) && !(next = sources.next()).done;) {
        for (const { after } of next.value.flatMap(changesOf)) if (after) blobs.set(after.blob.id, after.blob);
      }
      return blobs.get(id)?.load();
    } finally {
      isSearching = false;
    }
  };
}
