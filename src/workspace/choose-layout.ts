import { isWholeFile } from '../code/file-text.js';
import { readBranch } from '../complete/branch/branch.js';
import { evaluate } from '../complete/evaluate.js';
import { programOf } from '../complete/replay/program.js';
import { rulesOf } from '../forms/index.js';
import { type CodeBlock, readPages } from '../guide/linked-pages.js';
import { readGuide } from '../guide/read.js';
import { linkOfInclude } from '../linked/commands/includes.js';
import { openSource } from '../linked/commands/project.js';
import { differencesOf } from '../linked/differences.js';
import { isLink, isSought, locateBlocks } from '../linked/locate/locate.js';
import { RepoIndex } from '../linked/locate/repo-index.js';
import { likelyLayouts, longBranches, type StepsSetting } from '../linked/sources/detect.js';
import type { StepSource } from '../linked/sources/source.js';
import { foldersAbove, joinPath, nameOf, parentOf } from '../model/files/paths.js';
import { groupBy } from '../model/groups.js';
import type { Guide } from '../model/guide.js';
import type { Link } from '../model/link.js';
import { memoized } from '../model/memo.js';
import { counted, Problem, Refusal, showPlace, unlessProblem } from '../model/problem.js';
import { commonStart } from '../model/step.js';
import { isTree, Tree } from '../model/tree.js';
import type { Project } from '../project/project.js';
import { marksIn } from '../project/refs/own-refs.js';
import { countsOf, totalOf } from '../text/line-likeness.js';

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
  readonly source: StepSource;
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
    source,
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
  // The refs that a build keeps for readers follow the steps, and are none themselves.
  const made = new Set(marksIn(project).map(({ ref }) => ref));
  const refs = [...(repository?.refs.keys() ?? [])].filter((ref) => !made.has(ref));
  const likely = likelyLayouts(settings.repoPath!, refs, names).flatMap((steps) => open(steps));
  const { blocks } = readPages(files, settings);
  const tried: Trial[] = [];
  const fitsWell = ({ fit, source }: Trial): boolean =>
    /^(folders|files)$/.test(source.layout) &&
    fit.stepCount > 1 &&
    (fit.same + fit.differs) * 3 >= blocks.filter(isSought).length * 2;
  const tryEach = (layouts: typeof likely): void => {
    for (const { steps, source } of layouts) {
      // One tree that holds all the steps' folders or files cannot beat those, and takes long to search.
      if (source.steps.length > 1 || !tried.some(fitsWell)) tried.push(trial(project, blocks, source, steps));
    }
  };
  const fitBadly = (): boolean => tried.every(({ fit }) => fit.same < blocks.length / 3);
  const isLong = ({ source }: (typeof likely)[number]): boolean =>
    source.steps.length > SHORT_HISTORY && source.layout !== 'folders';
  tryEach(likely.filter((layout) => !isLong(layout)));
  const whole = tried.find(({ fit }) => fit.steps?.folders === '.');
  const examples = whole
    ? examplesIn(whole, names).filter((folder) => tried.every(({ fit }) => fit.steps?.folders !== folder))
    : [];
  tryEach(examples.flatMap((folders) => open({ folders })));
  if (fitBadly()) tryEach(likely.filter(isLong));
  if (fitBadly() && repository && settings.branch === undefined)
    tryEach(longBranches(repository).flatMap((branch) => open(undefined, branch)));
  return tried;
}

/** The folder that holds this file and has a neighbour with the same file, as one of several examples does. */
function exampleOf(tree: Tree, path: string): string | undefined {
  return foldersAbove(path).findLast((folder) => {
    const [{ entries }, inner] = [tree.get(parentOf(folder)) as Tree, path.slice(folder.length + 1)];
    return entries.some(({ name, node }) => name !== nameOf(folder) && isTree(node) && node.leaf(inner));
  });
}

function isNamedLikeGuide(folder: string, guideNames: readonly string[]): boolean {
  const words = guideNames.flatMap((name) => parentOf(name).split('/').slice(-1));
  return words.some((word) => word !== '' && `-${nameOf(folder).replace(/[._]/g, '-')}-`.includes(`-${word}-`));
}

/** In a repo of several examples: those that the most blocks lead to, and those that are named like the guide. */
function examplesIn(
  {
    links,
    source: {
      steps: [{ tree }],
    },
  }: Trial,
  guideNames: readonly string[],
): string[] {
  const counts = countsOf([...links.values()].flatMap(({ pieces }) => exampleOf(tree, pieces[0].path) ?? []));
  const [first, ...others] = [...counts].sort((a, b) => b[1] - a[1]).map(([folder]) => folder);
  if (first === undefined) return [];
  const beside = (tree.get(parentOf(first)) as Tree).entries.map(({ name }) => joinPath(parentOf(first), name));
  // Where each folder of the guide has its own example, only the whole repo holds them all.
  const guides = [...groupBy(guideNames, parentOf).values()];
  const own = guides.flatMap((names) => beside.find((folder) => isNamedLikeGuide(folder, names)) ?? []);
  if (new Set(own).size > 1) return [];
  return [
    ...new Set([
      first,
      ...others.slice(0, 2),
      ...beside.filter((folder) => isNamedLikeGuide(folder, guideNames)).slice(0, 3),
    ]),
  ];
}

/** The linked blocks, weighted so that a near tie goes to steps that were made for the guide. */
function scoreOf(
  { fit: { steps, stepCount, same, differs }, links, source }: Trial,
  guideNames: readonly string[],
): number {
  const firsts = [...links.values()].map(({ pieces }) => pieces[0]);
  const shown = new Set(firsts.map(({ step }) => step)).size;
  const examples = countsOf(firsts.flatMap(({ step, path }) => exampleOf(source.steps[step].tree, path) ?? []));
  // Blocks that are spread over several copies of one project fit by chance.
  const spread = examples.size > 1 ? totalOf(examples) / 2 : 0;
  const count = same + differs / 2 - spread;
  // Steps that the guide hardly shows are a project's releases or history. Old versions match a few more blocks by chance.
  if (stepCount > 5 * Math.max(shown, 5) || (steps && stepCount > 1 && shown === 1)) return 0.5 * count;
  const isNamesake = typeof steps?.folders === 'string' && isNamedLikeGuide(steps.folders, guideNames);
  return (!steps ? 0.9 - (stepCount > 1 ? 0 : 0.04) : stepCount > 1 || isNamesake ? 1 : 0.85) * count;
}

function reasonFor([best, ...others]: readonly StepsFit[]): string {
  const linked = ({ same, differs }: StepsFit): number => same + differs;
  if (others.length === 0) return 'no other layout links a block.';
  if (others.every((other) => linked(other) < linked(best))) return 'it links the most blocks.';
  if (others.every((other) => other.same < best.same)) return 'it has the most blocks that are the same.';
  if (best.stepCount > 1) return 'others link about as many blocks, but these steps follow the guide most closely.';
  return (best.steps?.folders ?? '.') === '.'
    ? 'others link about as many blocks, but the guide shows few of their steps.'
    : 'others link about as many blocks, but this folder holds just the example that the guide shows.';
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
export function layoutToLink(
  project: Project,
): { steps: StepsSetting; branch?: string; fits: StepsFit[]; reason: string } | undefined {
  const names = project.files.map(({ name }) => name);
  const score = memoized((one: Trial) => scoreOf(one, names));
  const tried = tryLayouts(project)
    .filter(({ links }) => links.size > 0)
    .sort((a, b) => score(b) - score(a) || b.links.size - a.links.size);
  if (tried.length === 0) return undefined;
  const [{ fit, links }, { guide, commits }] = [tried[0], readAsComplete(project)];
  const { steps } = fit;
  const branch = fit.branch === project.repository?.branchFor(project.settings.branch) ? undefined : fit.branch;
  const isWholeRepo = (steps?.folders ?? '.') === '.';
  const mayBeComplete = steps ? fit.stepCount === 1 && (commits || isWholeRepo) : commits || branch === undefined;
  if (mayBeComplete && !onlyShows(guide, links)) return undefined;
  const fits = tried.map((one) => one.fit);
  return { steps, branch, fits, reason: reasonFor(fits) };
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
