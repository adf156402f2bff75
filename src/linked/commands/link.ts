import { includingBlocks, lockInclude } from '../../editing/follow-includes.js';
import { writeTogether } from '../../io/transaction.js';
import { Problem, Refusal } from '../../model/problem.js';
import { Project } from '../../project/project.js';
import type { LinkOptions, LinkResult } from '../../project/results/link.js';
import { locateBlocks } from '../locate/locate.js';
import { describeInclude } from './includes.js';
import { LinkedProject } from './project.js';
import { describeBlock, wrongTitle } from './report.js';

export function linkProject(project: Project, { force = false, dryRun = false, onProgress }: LinkOptions): LinkResult {
  const { settings } = project;
  if (project.lock && !force)
    throw new Refusal('this is a complete guide with a lock, and builds its repo by itself', {
      hint: `To make it a linked guide, which only shows parts of the repo, run ${settings.commandLine('link')} --force`,
    });
  project.requireResolved();
  const linked = new LinkedProject(project);
  const [{ blocks, files, warnings }, state] = [linked.pages, linked.state()];
  const links = locateBlocks(blocks, state.steps, () => state.index(), { onProgress });
  const described = blocks.map(
    (block, at) => describeInclude(block, linked)?.described ?? describeBlock(at, links, state),
  );
  if (described.every(({ status, message }) => status === 'unlinked' && !message))
    throw new Problem(
      blocks.length === 0
        ? 'the guide has no code blocks'
        : "no block of the guide shows code that is in the repo's steps",
      {
        place: { file: files[0].name },
        related: warnings,
        hint: 'Check "guide", "repo" and "branch". If the steps are tags, branches or folders, set "steps"; repo-builder init finds them.',
      },
    );
  const includes = includingBlocks(blocks).map((block) => lockInclude(block, settings.openIncluded));
  const writes = linked.lockWrites({
    folded: state.folded,
    codeBlocks: blocks,
    links,
    watched: state.watchedFor(blocks, links),
    fixes: [],
    includes,
    isAnew: true,
  });
  if (!dryRun) writeTogether(writes, settings.lockPath, project.seen);
  return {
    ...{
      layout: linked.source.layout,
      steps: state.steps.length,
      pages: files.map(({ name }) => name),
      blocks: described,
      dryRun,
    },
    written: writes.map(({ path }) => settings.nameOf(path)),
    warnings: [...warnings, ...blocks.flatMap((block, at) => wrongTitle(block, links[at], state.steps))],
  };
}
