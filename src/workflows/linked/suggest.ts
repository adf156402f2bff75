import { rulesOf } from '../../forms/index.js';
import { readPages } from '../../guide/linked-pages.js';
import { readGuide } from '../../guide/read.js';
import { isWholeFile } from '../../link/file-text.js';
import { isLink, locateBlocks } from '../../link/locate/locate.js';
import { RepoIndex } from '../../link/locate/repo-index.js';
import type { Guide } from '../../model/guide.js';
import type { Link } from '../../model/link.js';
import { counted, Problem, Refusal, showPlace, unlessProblem } from '../../model/problem.js';
import { commonStart } from '../../model/step.js';
import { programOf } from '../../replay/program.js';
import { likelyLayouts, type StepsSetting } from '../../sources/detect.js';
import { readBranch } from '../project/branch.js';
import { evaluate } from '../project/evaluate.js';
import type { Project } from '../project/project.js';
import { linkOfInclude } from './includes.js';
import { openSource } from './project.js';

// Tells a guide that only shows its repo from one that builds it, so that its author is led to `link`.

/** The links that the guide would get with this layout, by each block's place. */
function trialLinks(project: Project, setting: StepsSetting): Map<string, Link> {
  const source = unlessProblem(() => openSource(project, setting ?? {}));
  if (!source) return new Map();
  const { steps } = source;
  const { blocks } = readPages(project.files, project.settings);
  let index: RepoIndex | undefined;
  const known = blocks.map((block) => linkOfInclude(block, project, source));
  const links = locateBlocks(blocks, steps, () => (index ??= new RepoIndex(steps, project.settings.onProgress)), {
    known,
  });
  return new Map(links.flatMap((link, at) => (isLink(link) ? [[showPlace(blocks[at].place), link]] : [])));
}

/** Whether a good part of the blocks that show the repo's code would not write that code in a build. */
function onlyShows(guide: Guide | undefined, links: ReadonlyMap<string, Link>): boolean {
  const building = (guide?.elements ?? []).filter((block) => {
    const pieces = block.kind === 'file' ? links.get(showPlace(block.place))?.pieces : undefined;
    return (
      block.kind === 'file' &&
      !block.included &&
      pieces?.[0].path === block.path &&
      (!rulesOf(block).listsFile || pieces.length > 1 || isWholeFile(pieces[0]))
    );
  });
  return links.size > 0 && links.size - building.length >= links.size / 3;
}

/** The guide as a complete one, and whether it commits, as only a guide written for repo-builder does. */
function readAsComplete({ files, settings }: Project): { guide?: Guide; commits: boolean } {
  const guide = unlessProblem(() => readGuide(files, settings));
  return { guide, commits: guide !== undefined && unlessProblem(() => programOf(guide).byHeadings) === false };
}

/** Whether the guide builds the branch's first commits, whatever their messages. */
function isStartOfBranch(project: Project, guide: Guide): boolean {
  const { steps } = evaluate(project, guide).history;
  return (
    steps.length > 0 &&
    commonStart(steps, readBranch(project).steps, (a, b) => a.tree.id === b.tree.id) === steps.length
  );
}

/** For `init`: the layout that fits the guide best, or undefined where the guide is not one to link. */
export function layoutToLink(project: Project): { steps: StepsSetting } | undefined {
  const tried = likelyLayouts(
    project.settings.repoPath!,
    project.repository,
    project.files.map(({ name }) => name),
  ).map((steps) => ({
    steps,
    links: trialLinks(project, steps),
  }));
  const most = Math.max(...tried.map(({ links }) => links.size));
  const spreadOf = (links: ReadonlyMap<string, Link>): number =>
    new Set([...links.values()].map(({ pieces }) => pieces[0].step)).size;
  // A layout that the author has set up on purpose is taken unless another links clearly more.
  const best = tried.find(
    ({ steps, links }) => links.size >= 0.8 * most && (spreadOf(links) > 1 || steps?.folders === '.' || !steps),
  )!;
  const { guide, commits } = readAsComplete(project);
  const isComplete = commits && !best?.steps && !onlyShows(guide, best?.links ?? new Map());
  if (
    most === 0 ||
    !best ||
    isComplete ||
    (!onlyShows(guide, best.links) && (!best.steps || best.steps.folders === '.'))
  )
    return undefined;
  return best;
}

/**
 * Runs `check` or `sync` on a guide that has no lock. Where its blocks show the repo's code but do not build it,
 * the work is refused, or its own failure is given the way to `link`.
 */
export async function leadingToLink<T>(project: Project, work: () => T | Promise<T>): Promise<T> {
  const { commandLine } = project.settings;
  const { guide, commits } = readAsComplete(project);
  const refuseIfShown = (): void => {
    const links = project.repository ? trialLinks(project, undefined) : new Map<string, Link>();
    const layout = onlyShows(guide, links)
      ? { steps: undefined }
      : links.size === 0
        ? layoutToLink(project)
        : undefined;
    if (!layout) return;
    throw new Refusal(
      `the guide's blocks show the repo's code${links.size > 0 ? ` (${counted(links.size, 'block')})` : ''}, but do not build it, so nothing was written`,
      {
        hint: `Tie the two together as they are: ${commandLine('link')}. If the steps are tags, branches or folders, run ${commandLine('init')} first, which finds them.`,
      },
    );
  };
  if (
    !commits &&
    project.settings.repoPath !== undefined &&
    !(guide && unlessProblem(() => isStartOfBranch(project, guide)))
  )
    refuseIfShown();
  try {
    return await work();
  } catch (error) {
    if (error instanceof Problem && project.repository && trialLinks(project, undefined).size > 0)
      error.hint =
        `${error.hint ?? ''} If the guide only shows parts of this repo, tie the two together as they are: ${commandLine('link')}`.trim();
    throw error;
  }
}
