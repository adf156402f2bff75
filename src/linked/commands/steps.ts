import type { SourceStep } from '../../model/link.js';
import type { Place } from '../../model/problem.js';
import type { LinkState } from '../state.js';
import { linkOfInclude } from './includes.js';
import type { LinkedProject } from './project.js';

/** The step that a block shows, by its link or by the file that it includes. */
export function stepOfBlock(
  { project, source }: LinkedProject,
  { block, link }: LinkState['blocks'][number],
): number | undefined {
  return (link ?? linkOfInclude(block, project, source))?.pieces[0]?.step;
}

/** The repo's steps, each with the place of the first block that shows it, or else the place of the step before. */
export function placedSteps(linked: LinkedProject, state: LinkState): (SourceStep & { place: Place })[] {
  const places = new Map(state.blocks.toReversed().map((one) => [stepOfBlock(linked, one), one.block.place]));
  let place: Place = { file: linked.project.files[0].name, line: 1 };
  return state.sourceSteps.map((step, at) => ({ ...step, place: (place = places.get(at) ?? place) }));
}
