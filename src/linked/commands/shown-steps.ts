import type { Project } from '../../project/project.js';
import { readerRefs } from '../../project/refs/reader-refs.js';
import type { ShownBlock, ShownSteps } from '../../project/results/audit.js';
import type { LinkState } from '../state.js';
import { findChanges } from './check.js';
import { describeInclude } from './includes.js';
import { LinkedProject } from './project.js';
import { placedSteps } from './steps.js';

export function shownBlocks(linked: LinkedProject, { blocks }: LinkState): ShownBlock[] {
  return blocks.map(({ block, link, stuck }) => {
    const included = describeInclude(block, linked);
    const ranges =
      included?.described.ranges?.map(({ step, path, firstLine, lastLine }) => ({
        ...{ step: step - 1, path, start: firstLine - 1, end: lastLine },
      })) ??
      (stuck ? [] : (link?.pieces ?? []))
        .filter(({ side }, _, all) => side === 'new' || all.every((other) => other.side === side))
        .map(({ step, path, line, lines }) => ({ step, path, start: line, end: line + lines.length }));
    return { block, lines: included?.lines ?? block.lines, step: ranges[0]?.step, ranges };
  });
}

export function linkedShownSteps(project: Project): ShownSteps {
  const { settings, linkLock } = project;
  const linked = LinkedProject.open(project);
  const [{ pages, source }, state] = [linked, linked.state()];
  const [change] = findChanges(linked, state, false);
  const named = readerRefs(settings, placedSteps(linked, state));
  const isRef = source.layout === 'tags' || source.layout === 'branches';
  return {
    ...{ pages, steps: state.steps, blocks: shownBlocks(linked, state), lost: linkLock!.lost ?? new Map() },
    refs: source.steps.map(({ name, commit }, at) =>
      commit === undefined ? [] : [...named[at].tags, ...named[at].branches, ...(isRef ? [name] : [])],
    ),
    warnings: change
      ? [
          {
            place: change.place,
            message: 'the guide and the repo are out of sync, so some findings may be wrong',
            hint: `${settings.commandLine('check')} shows what differs.`,
          },
        ]
      : [],
  };
}
