import type { LinkState } from '../../link/state.js';
import type { SourceStep } from '../../model/link.js';
import type { Place } from '../../model/problem.js';

/** The repo's steps, each with the place of the first block that shows it, or else the place of the step before. */
export function placedSteps({ blocks, sourceSteps }: LinkState, start: Place): (SourceStep & { place: Place })[] {
  const places = new Map(blocks.toReversed().map(({ block, link }) => [link?.pieces[0]?.step, block.place]));
  let place = start;
  return sourceSteps.map((step, at) => ({ ...step, place: (place = places.get(at) ?? place) }));
}
