import { readBranch } from '../complete/branch/branch.js';
import { evaluate } from '../complete/evaluate.js';
import { programOf } from '../complete/replay/program.js';
import { rulesOf } from '../forms/index.js';
import { type CodeBlock, readPages } from '../guide/linked-pages.js';
import { readGuide } from '../guide/read.js';
import { linkOfInclude } from '../linked/commands/includes.js';
import { openSource } from '../linked/commands/project.js';
import { differencesOf } from '../linked/differences.js';
import { isWholeFile } from '../linked/file-text.js';
import { isLink, locateBlocks } from '../linked/locate/locate.js';
import { RepoIndex } from '../linked/locate/repo-index.js';
import { likelyLayouts, longBranches, type StepsSetting } from '../linked/sources/detect.js';
import type { StepSource } from '../linked/sources/source.js';
import type { Guide } from '../model/guide.js';
import type { Link } from '../model/link.js';
import { counted, Problem, Refusal, showPlace, unlessProblem } from '../model/problem.js';
import { commonStart } from '../model/step.js';
import type { Project } from '../project/project.js';

// Tells a guide that only shows its repo from one that builds it, so that its author is led to `link`.

/** How well one place for the steps fits the guide. */
export interface StepsFit {
  /** As in the config. Without it, the steps are the commits of `branch`. */
  readonly steps?: StepsSetting;
  readonly branch?: string;
  readonly stepCount: number;
  readonly same: number;
  readonly differs: number;
  readonly unlinked: number;
}

interface Trial {
  readonly fit: StepsFit;
  /** By each block's place. */
  readonly links: ReadonlyMap<string, Link>;
}

/** A history of up to this many steps is read quickly. */
const SHORT_HISTORY = 300;

/** What `link` would find with these steps. */
function trial(project: Project, blocks: readonly CodeBlock[], source: StepSource, setting?: StepsSetting): Trial {
  const { steps, branch } = source;
  let index: RepoIndex | undefined;
  const known = blocks.map((block) => linkOfInclude(block, project, source));
  const linked = locateBlocks(blocks, steps, () => (index ??= new RepoIndex(steps, project.settings.onProgress)), {
    known,
  }).flatMap((link, at) => (isLink(link) ? { link, block: blocks[at], isIncluded: known[at] !== undefined } : []));
  const same = linked.filter(
    ({ block, link, isIncluded }) => isIncluded || differencesOf(block, link, steps).length === 0,
  ).length;
  return {
    fit: {
      ...(setting ? { steps: setting } : { branch }),
      ...{ stepCount: steps.length, same, differs: linked.length - same, unlinked: blocks.length - linked.length },
    },
    links: new Map(linked.map(({ block, link }) => [showPlace(block.place), link])),
  };
}

/** The links that the guide would get with the branch's commits as its steps. */
function linksToCommits(project: Project): Trial['links'] {
  const source = project.repository && unlessProblem(() => openSource(project, {}));
  return source ? trial(project, readPages(project.files, project.settings).blocks, source).links : new Map();
}

/** Tries the likely layouts. Long histories and other branches take time, so they are tried only if those fit badly. */
function tryLayouts(project: Project): Trial[] {
  const { settings, repository, files } = project;
  const open = (steps: StepsSetting, branch?: string): { steps: StepsSetting; source: StepSource }[] => {
    const source = unlessProblem(() => openSource(project, steps ?? {}, repository, branch));
    return source ? [{ steps, source }] : [];
  };
  const names = files.map(({ name }) => name);
  const likely = likelyLayouts(settings.repoPath!, repository, names).flatMap((steps) => open(steps));
  const { blocks } = readPages(files, settings);
  const tried: Trial[] = [];
  const tryEach = (layouts: typeof likely): void => {
    for (const { steps, source } of layouts) tried.push(trial(project, blocks, source, steps));
  };
  const fitBadly = (): boolean => tried.every(({ fit }) => fit.same < blocks.length / 3);
  tryEach(likely.filter(({ source }) => source.steps.length <= SHORT_HISTORY));
  if (fitBadly()) tryEach(likely.filter(({ source }) => source.steps.length > SHORT_HISTORY));
  if (fitBadly() && repository && settings.branch === undefined)
    tryEach(longBranches(repository).flatMap((branch) => open(undefined, branch)));
  return tried;
}

/** The blocks that are the same, weighted so that a near tie goes to steps that were made for the guide. */
function scoreOf({ fit: { steps, stepCount, same }, links }: Trial): number {
  const shown = new Set([...links.values()].map(({ pieces }) => pieces[0].step)).size;
  // Steps that the guide hardly shows are a project's releases or history. Old versions match a few more blocks by chance.
  if (stepCount > 5 * Math.max(shown, 5) || (steps && stepCount > 1 && shown === 1)) return 0.5 * same;
  return (!steps ? 0.9 : stepCount > 1 ? 1 : 0.85) * same;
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

/** For `init`: the config keys for the layout that fits best, or undefined where the guide is not one to link. */
export function layoutToLink(project: Project): { steps: StepsSetting; branch?: string; fits: StepsFit[] } | undefined {
  const tried = tryLayouts(project)
    .filter(({ links }) => links.size > 0)
    .sort((a, b) => scoreOf(b) - scoreOf(a) || b.links.size - a.links.size);
  if (tried.length === 0) return undefined;
  const [{ fit, links }, { guide, commits }] = [tried[0], readAsComplete(project)];
  const { steps } = fit;
  const branch = fit.branch === project.repository?.branchFor(project.settings.branch) ? undefined : fit.branch;
  const mayBeComplete = steps ? fit.stepCount === 1 : commits || branch === undefined;
  if (mayBeComplete && !onlyShows(guide, links)) return undefined;
  return { steps, branch, fits: tried.map(({ fit }) => fit) };
}

/**
 * Runs `check` or `sync` on a guide that has no lock. Where its blocks show the repo's code but do not build it,
 * the work is refused, or its own failure is given the way to `link`.
 */
export async function leadingToLink<T>(project: Project, work: () => T | Promise<T>): Promise<T> {
  const { commandLine } = project.settings;
  const { guide, commits } = readAsComplete(project);
  const refuseIfShown = (): void => {
    const links = linksToCommits(project);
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
    if (error instanceof Problem && linksToCommits(project).size > 0)
      error.hint =
        `${error.hint ?? ''} If the guide only shows parts of this repo, tie the two together as they are: ${commandLine('link')}`.trim();
    throw error;
  }
}
