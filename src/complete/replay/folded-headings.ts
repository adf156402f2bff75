import { writesBetween } from '../../model/changes.js';
import type { Heading } from '../../model/format.js';
import type { Element, Guide } from '../../model/guide.js';
import type { Notice } from '../../model/problem.js';
import type { History } from './history.js';
import { projectIn } from './machine.js';
import { hasCommit } from './program.js';

/**
 * One commit is enough to turn a guide's steps from headings to commits. That was hardly meant where
 * a single step then holds more sections than the guide has commits.
 */
export function warningsOfFoldedHeadings(guide: Guide, { steps, traces, root }: History): Notice[] {
  const count = guide.elements.filter(hasCommit).length;
  if (guide.stepsBy || count === 0) return [];
  const headingOf = new Map<Element, Heading | undefined>();
  let heading: Heading | undefined;
  for (const element of guide.elements)
    headingOf.set(element, element.kind === 'heading' ? (heading = element) : heading);

  return steps.flatMap(({ start, end, place }) => {
    const commit = traces[end - 1].action;
    if (commit.kind !== 'unit' || end - start < count) return [];
    const sections = new Set<Heading>();
    for (const { action, before, after } of traces.slice(start, end)) {
      const own =
        action.kind === 'section-end' ? undefined : headingOf.get(action.kind === 'unit' ? action.block : action);
      if (own && !sections.has(own) && writesBetween(projectIn(before, root), projectIn(after, root)).length > 0)
        sections.add(own);
    }
    const isApart = !sections.has(headingOf.get(commit.block)!);
    // A marker is written for this tool, so it takes more to doubt one.
    const isStray = commit.block.isMarker
      ? count === 1 && sections.size > 2
      : sections.size > 1 && sections.size + Number(isApart) > count;
    if (!isStray) return [];
    const [first] = sections;
    return {
      place,
      message: `this commit makes one step of the changes under ${sections.size} headings, from "${first.text}" on`,
      hint: 'Set "stepsBy" in the config: "headings" for a step under each heading, or "commits" to keep it so.',
    };
  });
}
