import type { CodeBlock } from '../../guide/linked-pages.js';
import type { GuideFile } from '../../model/format.js';
import { goingForward } from '../../model/going-forward.js';
import { groupBy } from '../../model/groups.js';
import { placeIn } from '../../model/guide.js';
import type { Link, Unlinked } from '../../model/link.js';
import type { Place } from '../../model/problem.js';
import { comparedBlock, linkedFigures, plainBlock, type ShownBlock } from '../../preview/linked-figures.js';
import { linkedSections } from '../../preview/sections.js';
import type { Entry, Status, View } from '../../preview/view.js';
import type { Project } from '../../project/project.js';
import { type Finding, statusOf } from '../../project/results/check.js';
import { findConflict } from '../../text/conflict-markers.js';
import { sameLines } from '../../text/lines.js';
import type { BlockState } from '../block-state.js';
import { differencesOf } from '../differences.js';
import { isLink, relink } from '../locate/locate.js';
import type { LinkState } from '../state.js';
import { findChanges, warningsOf } from './check.js';
import { checkIncludes, describeInclude } from './includes.js';
import { LinkedProject } from './project.js';

type FindPlace = (place: Place) => Place;

/** For the reasons that come with no message. */
const REASONS: Partial<Record<Unlinked['reason'], string>> = {
  skip: 'it is marked skip',
  shell: 'shell commands are not linked',
  'no match': 'no file in the repo has this code',
};

function describe(
  { block, link: locked, stuck }: BlockState,
  link: Link | Unlinked,
  finding: Finding | undefined,
  { steps }: LinkState,
): Omit<ShownBlock, 'block' | 'place'> {
  if (!isLink(link)) {
    const note = [link.message ?? REASONS[link.reason], link.hint].filter(Boolean).join('. ');
    return { status: 'unlinked', pieces: [], differences: [], note };
  }
  const { pieces, text } = link;
  const [{ step }] = pieces;
  const current = stuck ? undefined : sameLines(block.lines, text) ? link : relink(block, block.lines, pieces, steps);
  const differences = current ? differencesOf(block, current, steps) : [];
  const changed = stuck?.isGone ? 'gone' : finding?.side === 'unknown' ? undefined : finding?.side;
  const note = finding ? `Fix it with ${finding.mend}` : locked ? undefined : 'Not in the lock until the next sync';
  return { status: changed ?? (differences.length > 0 ? 'differs' : 'same'), step, pieces, differences, note };
}

function shownInclude(
  block: CodeBlock,
  { described, lines }: NonNullable<ReturnType<typeof describeInclude>>,
  finding: Finding | undefined,
): Omit<ShownBlock, 'place'> {
  const changed = finding && (lines ? 'repo' : 'gone');
  return {
    ...{ block: { ...block, lines: lines ?? block.lines }, pieces: [], differences: [] },
    status: changed ?? described.status,
    step: described.step === undefined ? undefined : described.step - 1,
    note: finding ? `${finding.message}. Fix it with ${finding.mend}` : (described.message ?? `From ${described.path}`),
  };
}

/** Whether the block, in the file as it is saved, has conflict markers. */
function hasConflict({ frame }: CodeBlock, { files }: Project, findPlace: FindPlace): boolean {
  const { lines } = files.find(({ path }) => path === frame.file.path)!;
  const [first, next] = [frame.opening, frame.end].map((at) => findPlace(placeIn(frame.file, at)).line! - 1);
  return findConflict(lines.slice(first, frame.end < frame.file.lines.length ? next : undefined), true) >= 0;
}

function stepStatus(blocks: readonly ShownBlock[], findings: readonly Finding[]): Status {
  const has = (status: ShownBlock['status']): boolean => blocks.some((block) => block.status === status);
  if (has('conflict')) return 'conflict';
  if (has('gone')) return 'gone';
  if (findings.length > 0) return statusOf(findings);
  return has('differs') ? 'inexact' : blocks.length > 0 ? 'synced' : 'unshown';
}

/** What the preview shows of a linked guide. `files` have no conflict markers, and `findPlace` leads to the saved ones. */
export function linkedView(project: Project, files: readonly GuideFile[], findPlace: FindPlace): View {
  const { settings } = project;
  const linked = LinkedProject.open(project, files);
  const [{ pages, source }, state] = [linked, linked.state()];
  const [links, findings] = [state.findLinks(), findChanges(linked, state, false)];
  const findingAt = new Map(findings.filter(({ kind }) => kind === 'block').map((found) => [found.place, found]));
  for (const [{ place }, found] of checkIncludes(project, pages, false).findings) findingAt.set(place, found);
  const blocks = state.blocks.map((one, at): ShownBlock => {
    const { block } = one;
    const included = describeInclude(block, linked);
    if (included)
      return { ...shownInclude(block, included, findingAt.get(block.place)), place: findPlace(block.place) };
    const shown = {
      block,
      place: findPlace(block.place),
      ...describe(one, links[at], findingAt.get(block.place), state),
    };
    const isInConflict = files !== project.files && hasConflict(block, project, findPlace);
    return isInConflict ? { ...shown, status: 'conflict', note: "The guide's side is shown" } : shown;
  });
  const blocksOf = groupBy(blocks, ({ step }) => step);
  const blocksIn = groupBy(blocks, ({ block }) => block.frame.file);
  // These findings name no step, and come in the order of the undecided steps.
  const ofSteps = findings.filter(({ kind }) => kind === 'step');
  const undecided = new Map(state.undecidedSteps(() => links).map(({ step }, i) => [step, ofSteps[i]]));

  const entries = source.steps.map((inRepo, index): Entry => {
    const shown = blocksOf.get(index) ?? [];
    const own = [undecided.get(index), ...shown.map(({ block }) => findingAt.get(block.place))].flatMap(
      (found) => found ?? [],
    );
    const status = stepStatus(shown, own);
    const differences = own.map(({ message, place }) => ({ message, place: findPlace(place) }));
    return {
      index,
      inRepo,
      status,
      differences,
      mend: status === 'conflict' ? settings.commandLine('sync') : own[0]?.mend,
    };
  });
  const stepOf = blocks.map(({ step }) => step);
  return {
    ...{ files, entries, isLinked: true, gaps: [] },
    firstHeading: pages.headings[0],
    steps: state.steps.map((step, at) => ({ ...step, place: blocksOf.get(at)?.[0].block.place })),
    sections: linkedSections(pages, stepOf, source.steps.length),
    figuresIn: (file) => linkedFigures(file, blocksIn.get(file) ?? [], comparedBlock),
    forReaders: {
      sections: linkedSections(pages, goingForward(stepOf), source.steps.length),
      figuresIn: (file) => linkedFigures(file, blocksIn.get(file) ?? [], plainBlock),
    },
    repo: `${settings.nameOf(settings.repoPath!)} (${source.branch ?? source.layout})`,
    warnings: [...pages.warnings, ...warningsOf(linked, state)],
  };
}
