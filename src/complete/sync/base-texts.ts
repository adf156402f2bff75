import { openGuideFile } from '../../guide/guide-file.js';
import { readGuide } from '../../guide/read.js';
import { includeOpener } from '../../io/included.js';
import { earlierSources } from '../../io/source.js';
import type { Blob } from '../../model/blob.js';
import { attempt, Problem } from '../../model/problem.js';
import { changesOf, type Step } from '../../model/step.js';
import type { Project } from '../../project/project.js';
import { evaluate } from '../evaluate.js';

const EARLIER_GUIDES = 5;

function* earlierSteps(project: Project): Generator<readonly Step[]> {
  const { lockPath, guidePaths } = project.settings;
  for (const source of earlierSources(lockPath, EARLIER_GUIDES)) {
    const steps = attempt(() => {
      const files = guidePaths.flatMap((path) => {
        const bytes = source.read(path);
        return bytes ? [openGuideFile(path, path, bytes)] : [];
      });
      const rules = { ...project.settings, openIncluded: includeOpener({ ...project.settings, source }) };
      return files.length > 0 ? evaluate(project, readGuide(files, rules)).history.steps : [];
    });
    // An old guide that no longer evaluates has no texts to give.
    if (!(steps instanceof Problem)) yield steps;
  }
}

/** Finds base texts in the guide, and then in the guide as it was committed with its lock. A matching id proves a text right. */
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
      return blobs.get(id)?.bytes;
    } finally {
      isSearching = false;
    }
  };
}
