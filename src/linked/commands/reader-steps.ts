import type { CodeBlock } from '../../guide/linked-pages.js';
import type { Blob } from '../../model/blob.js';
import type { Place } from '../../model/problem.js';
import { type FollowLine, lineFollower, placeInBlock } from '../../project/follow-lines.js';
import type { Project } from '../../project/project.js';
import { readerRefs } from '../../project/refs/reader-refs.js';
import type { ReaderStep, ReaderSteps } from '../../project/results/reader-steps.js';
import { withFolded } from '../fold.js';
import type { LinkState } from '../state.js';
import { findChanges, uncorrectedInRepo } from './check.js';
import { checkIncludes, describeInclude } from './includes.js';
import { LinkedProject } from './project.js';
import { placedSteps } from './steps.js';

/** Lines `start` to `end` of a file at a step, which a block shows from its line `offset` on. All count from 0. */
interface Shown {
  readonly block: CodeBlock;
  readonly step: number;
  readonly path: string;
  readonly blob: Blob;
  readonly start: number;
  readonly end: number;
  readonly offset: number;
}

function shownRanges(linked: LinkedProject, { blocks, steps }: LinkState): Shown[] {
  return blocks.flatMap(({ block, link, stuck }) => {
    const included = describeInclude(block, linked)?.described.ranges?.map(({ step, path, firstLine, lastLine }) => ({
      ...{ step: step - 1, path, start: firstLine - 1, end: lastLine, offset: 0 },
    }));
    const pieces = (stuck ? [] : (link?.pieces ?? []))
      .filter(({ side }) => side === 'new')
      .map(({ step, path, line, lines, start }) => ({
        step,
        path,
        start: line,
        end: line + lines.length,
        offset: start,
      }));
    return (included ?? pieces).flatMap((range) => {
      const blob = steps[range.step]?.tree.leaf(range.path)?.blob;
      return blob ? { ...range, block, blob } : [];
    });
  });
}

/** The reader has most likely just read the latest block up to their step. A block of a later step comes last. */
function placeOfLine(
  ranges: readonly Shown[],
  { number, tree }: ReaderStep,
  path: string,
  line: number | undefined,
  follow: FollowLine,
): Place | undefined {
  const { blob } = tree.leaf(path)!;
  const distance = ({ step }: Shown): number => (step < number ? number - 1 - step : step);
  const ofPath = ranges.filter((range) => range.path === path);
  const candidates = (ofPath.length > 0 ? ofPath : ranges.filter((range) => range.blob.id === blob.id)).sort(
    (a, b) => distance(a) - distance(b),
  );
  if (line === undefined) return candidates[0]?.block.place;
  let best: { place: Place; likeness: number } | undefined;
  for (const { block, start, end, offset, blob: shown } of candidates) {
    const at = follow(blob, line, shown);
    if (at === undefined || at < start || at >= end) continue;
    if (block.includes.length > 0) return block.place;
    // A guide may show a draft of the line before its final form, and both blocks are linked to it.
    const found = placeInBlock(block.frame, block.frame.body, shown, at, offset + at - start);
    if (found?.likeness === 1) return found.place;
    if (!best || (found?.likeness ?? 0) > best.likeness) best = found ?? { place: block.place, likeness: 0 };
  }
  return best?.place;
}

/** A linked guide's steps are the repo's, with the folded corrections that its blocks show. The guide adds the places. */
export function linkedSteps(project: Project): ReaderSteps {
  const { settings } = project;
  const linked = LinkedProject.open(project);
  const [{ source, pages }, state] = [linked, linked.state()];
  const placed = placedSteps(linked, state);
  const [refs, trees, ranges] = [
    readerRefs(settings, placed),
    source.treesWithSymlinks?.(),
    shownRanges(linked, state),
  ];
  const corrected = trees
    ? withFolded(
        source.steps.map((step, at) => ({ ...step, tree: trees[at] })),
        state.folded,
      )
    : state.steps;
  const uncorrected = new Set(state.uncorrectedSteps);
  const firstShown = new Map(ranges.toReversed().map(({ step, block }) => [step, block.place]));
  const [finding] = [...findChanges(linked, state, false), ...checkIncludes(project, pages, false).findings.values()];
  const outOfSync = finding && {
    place: finding.place,
    message: "the guide and the repo are out of sync, so the repo's steps are used",
    hint: `${settings.commandLine('check')} shows what differs.`,
  };
  const follow = lineFollower();
  return {
    warnings: outOfSync ? [outOfSync] : [],
    authorWarnings: uncorrectedInRepo(linked, state),
    steps: placed.map(({ name, message, commit, tags, place }, at) => {
      // A folder has no commit for a ref to name.
      const named = commit === undefined ? { tags: [], branches: [] } : refs[at];
      const nameIn = (layout: typeof source.layout): string[] => (source.layout === layout ? [name] : []);
      return {
        ...{ number: at + 1, message, tree: corrected[at].tree, place: firstShown.get(at) ?? place },
        commit: uncorrected.has(at) ? undefined : commit,
        tags: [...new Set([...named.tags, ...nameIn('tags'), ...tags.map((tag) => tag.name)])],
        branches: [...new Set([...named.branches, ...nameIn('branches')])],
        sourceFolder: nameIn('folders')[0],
      };
    }),
    placeOf: (step, path, line) => placeOfLine(ranges, step, path, line, follow),
  };
}
