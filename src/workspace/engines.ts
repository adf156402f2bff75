import { COMPLETE } from '../complete/engine.js';
import { LINKED } from '../linked/engine.js';
import type { Engine } from '../project/engine.js';
import type { Project } from '../project/project.js';
import type { LinkOptions, LinkResult } from '../project/results/link.js';

async function leadingToLink<T>(project: Project, work: () => Promise<T>): Promise<T> {
  return (await import('./choose-layout.js')).leadingToLink(project, work);
}

/** A guide with no lock is taken as a complete one, but may be one that its author has yet to link. */
const UNDECIDED: Engine = {
  ...COMPLETE,
  check(project, options, notes) {
    const work = (): ReturnType<Engine['check']> => COMPLETE.check(project, options, notes);
    return options.guideOnly || options.pushes ? work() : leadingToLink(project, work);
  },
  shownSteps: (project) => leadingToLink(project, () => COMPLETE.shownSteps(project)),
  sync(project, options) {
    const work = (): ReturnType<Engine['sync']> => COMPLETE.sync(project, options);
    return options.prefer || project.files.length === 0 ? work() : leadingToLink(project, work);
  },
};

/** The one place that asks which kind of guide a project has. */
export function engineFor({ lock, linkLock, settings }: Project): Engine {
  return linkLock || settings.steps ? LINKED : lock ? COMPLETE : UNDECIDED;
}

/** Makes a guide of either kind a linked one. */
export async function linkProject(project: Project, options: LinkOptions): Promise<LinkResult> {
  return (await import('../linked/commands/link.js')).linkProject(project, options);
}
