import { writeTogether } from '../../io/transaction.js';
import { includingBlocks, lockInclude } from '../../link/includes.js';
import { locateBlocks } from '../../link/locate/locate.js';
import type { Layout } from '../../model/link.js';
import { type Notice, Problem, Refusal } from '../../model/problem.js';
import type { Options } from '../project/options.js';
import { Project } from '../project/project.js';
import { settingsFor } from '../project/settings.js';
import { exclusively, explaining } from '../project/writing.js';
import { describeInclude } from './includes.js';
import { LinkedProject } from './project.js';
import { describeBlock, type LinkedBlock, wrongTitle } from './report.js';

export interface LinkOptions extends Options {
  /** Replaces the lock of a complete guide, or one that is damaged. */
  readonly force?: boolean;
  readonly dryRun?: boolean;
}

export interface LinkResult {
  readonly layout: Layout;
  /** How many steps the repo has. */
  readonly steps: number;
  /** The guide's files, in order. */
  readonly pages: readonly string[];
  readonly blocks: readonly LinkedBlock[];
  readonly dryRun: boolean;
  /** The lock, unless it was right already. */
  readonly written: readonly string[];
  readonly warnings: readonly Notice[];
}

function linkProject(project: Project, { force = false, dryRun = false, onProgress }: LinkOptions): LinkResult {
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
    (block, at) => describeInclude(block, linked)?.described ?? describeBlock(block, links[at], state.steps),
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
    warnings: [...warnings, ...blocks.flatMap((block, at) => wrongTitle(block, links[at]))],
  };
}

/** Ties each code block to the place in the repo that it shows. Writes only the lock. */
export function link(options: LinkOptions = {}): Promise<LinkResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    return exclusively(settings, options.dryRun ?? false, async () =>
      linkProject(new Project(settings, { mayBeDamaged: options.force }), options),
    );
  });
}
