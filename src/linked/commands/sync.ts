import { codeAt } from '../../code/file-text.js';
import type { CodeLine } from '../../code/tokens.js';
import { mergeLines } from '../../code/word-merge.js';
import { bytesOf } from '../../guide/guide-file.js';
import { type CodeBlock, readPages } from '../../guide/linked-pages.js';
import { templatesIn } from '../../io/templates.js';
import { LIKENESS } from '../../model/likeness.js';
import type { Link, SourceStep, Tie, WatchedRange } from '../../model/link.js';
import { type Notice, Problem, Refusal, showPlace } from '../../model/problem.js';
import { changesOf, subjectOf } from '../../model/step.js';
import { changedFiles, diffOf, filesToEdit, placeFinder } from '../../project/edited-files.js';
import type { Project } from '../../project/project.js';
import type { StepChange, SyncOptions, SyncResult } from '../../project/results/sync.js';
import type { Settings } from '../../project/settings.js';
import { writeUndoably } from '../../project/undo.js';
import { drawConflict, findConflict } from '../../text/conflict-markers.js';
import { linesIn } from '../../text/likeness.js';
import { sameLines } from '../../text/lines.js';
import { type BlockState, isEditedInRepo } from '../block-state.js';
import { differencesOf } from '../differences.js';
import { type Found, isLink, pinOf, relink } from '../locate/locate.js';
import { withSections } from '../new-section.js';
import { codeOfParts } from '../prove/block.js';
import { isSoundMerge } from '../prove/merge.js';
import { staleAfterLinkedSync } from '../stale.js';
import type { LinkState } from '../state.js';
import { withRepoWords } from '../strict.js';
import { type BlockUpdate, writeBlocks } from '../write-blocks.js';
import { FETCH_FIRST, stuckBlock, undecidedStep, warningsOf } from './check.js';
import { linkOfInclude, syncIncludes } from './includes.js';
import { carriedPlaces, leftOutOf, notCarried, unsettled } from './left-out.js';
import { LinkedProject } from './project.js';

/** A correction may replace this many lines, even where they are most of a file. */
const MOST_LINES_OF_SLIP = 3;

/** A block after the sync. */
interface Merged extends BlockUpdate {
  /** Its new base. */
  readonly link?: Link;
  /** The same for a tie. One whose places have parted ways is sought anew. */
  readonly tie?: Tie;
  readonly hasConflict?: boolean;
  readonly warnings?: readonly Notice[];
}

function mergeTie(one: BlockState, state: LinkState): Merged {
  const { block, base, places: [first] = [] } = one;
  const { text, pin } = base as Tie;
  const isEdited = !sameLines(block.lines, text);
  if (!first || (isEdited && carriedPlaces(one, state).length === 0))
    return { block, lines: block.lines, warnings: notCarried(one) };
  const tie = { text: first.link!.text, pin, places: one.places!.map(({ link }) => link!.pieces) };
  return { block, tie, lines: isEdited ? block.lines : tie.text };
}

/** The block with both sides' edits, once as each would have it. Where a merge fails its proof, the whole block conflicts. */
function mergeEdits(
  block: CodeBlock,
  base: readonly string[],
  { text, pieces }: Link,
  steps: readonly SourceStep[],
): { forGuide: readonly string[]; forRepo: readonly string[]; hasConflict: boolean } {
  const read = (lines: readonly string[]): CodeLine[] =>
    codeOfParts(block, lines, [codeAt(steps[pieces[0].step].tree, pieces[0].path)]).flat();
  const [forGuide, forRepo] = [
    [block.lines, text],
    [text, block.lines],
  ].map(([winner, other]) => {
    const merged = mergeLines(base, winner, other, ({ ours }) => ours);
    const isOneSide = sameLines(merged, winner) || sameLines(merged, other);
    return isOneSide || isSoundMerge(read(base), read(winner), read(other), read(merged)) ? merged : winner;
  });
  return { forGuide, forRepo, hasConflict: !sameLines(forGuide, forRepo) };
}

function mergeBlock(one: BlockState, state: LinkState, { prefer, strict }: SyncOptions): Merged {
  const { steps } = state;
  const { block, stuck, newName: path } = one;
  const copied = state.copies.texts.get(block);
  let { link } = one;
  if (one.places) return mergeTie(one, state);
  if (!link || stuck) return { block, lines: copied ?? block.lines, link };
  if (copied) link = relink(block, copied, link.pieces, steps) ?? link;
  if (strict) link = withRepoWords(block, link, steps);
  const { forGuide, forRepo, hasConflict } = mergeEdits(block, (one.base as Link).text, link, steps);
  if (hasConflict && !prefer) {
    const id = steps[link.pieces[0].step]?.commit ?? (one.base as Link).pieces[0].blob;
    return { block, path, link, hasConflict, lines: drawConflict(forGuide, forRepo, id), counted: forGuide };
  }
  const lines = prefer === 'repo' ? forRepo : forGuide;
  // An edit that asks nothing of the repo, such as a new comment, needs no build.
  const edit = sameLines(lines, link.text) ? undefined : state.editOf({ block, link }, lines);
  const isForReaders = [...(edit?.leftOut ?? [])].every((kind) => kind === 'comment' || kind === 'style');
  if (!edit || edit.edits.length > 0 || edit.failure !== undefined || !isForReaders)
    return { block, path, link, hasConflict, lines };
  const warnings = leftOutOf({ block: { ...block, lines }, link }, edit);
  return { block, path, link: relink(block, lines, link.pieces, steps) ?? link, hasConflict, lines, warnings };
}

/** A new folder or numbered file may be another program. Folded in, it would delete the code of the steps before it. */
function requireCorrection(step: SourceStep, { commandLine }: Settings): void {
  const [old, now] = (['before', 'after'] as const).map(
    (side) => new Set(changesOf(step).flatMap((change) => [...linesIn(change[side])])),
  );
  const kept = [...old].filter((line) => now.has(line)).length;
  if (old.size - kept <= MOST_LINES_OF_SLIP || kept >= old.size * LIKENESS.renamedFile) return;
  throw new Refusal(
    `${step.name} lacks most of the code that it replaces, so it is no correction, and nothing was written`,
    {
      hint: `If it is a new step, run ${commandLine('sync')} --add. If it is no step, leave it out of "steps" in the config.`,
    },
  );
}

/** The state after the choice for new commits is made, with the steps that are to get a section. */
function decide(
  linked: LinkedProject,
  options: SyncOptions,
): { state: LinkState; folded: SyncResult['folded']; added: number[]; unfolded?: Notice[] } {
  const { settings } = linked.project;
  const state = linked.state();
  const undecided = state.undecidedSteps(() => state.findLinks());
  const choice = options.fold ? 'fold' : options.add ? 'add' : settings.newCommits;
  if (undecided.length === 0 || choice === 'add')
    return { state, folded: [], added: undecided.map(({ step }) => step) };
  if (!choice)
    throw new Refusal('a new commit changes lines that the guide shows, so nothing was written', {
      related: undecided.map((found) => undecidedStep(state, found)),
      hint: `If it is a correction, run ${settings.commandLine('sync')} --fold. If it is a new step, run ${settings.commandLine('sync')} --add, or write a block that shows its result. "newCommits" in the config makes this choice once.`,
    });
  if (linked.source.hasCopies) for (const { step } of undecided) requireCorrection(state.steps[step], settings);
  const now = linked.state(new Map(undecided.map(({ step }) => [step, 0])));
  const corrected = new Set(now.blocks.filter((one) => one.stuck ?? isEditedInRepo(one)).map(({ block }) => block));
  const folded = undecided.map(({ step, blocks }) => ({
    subject: subjectOf(state.steps[step]),
    into: blocks.filter(({ block }) => corrected.has(block)).map(({ block }) => showPlace(block.place)),
    left: [],
  }));
  const unfolded = undecided.flatMap(({ step, blocks }) =>
    blocks
      .filter(({ block }) => !corrected.has(block))
      .map(({ block: { place } }) => ({
        place,
        message: `"${subjectOf(state.steps[step])}" changes lines that this block shows, and the block stays as it is`,
        hint: 'That change is one of style, or needs code of a later step. If the block needs it, edit the block, and then run build.',
      })),
  );
  return { state: now, folded, added: [], unfolded };
}

export async function syncLinked(project: Project, options: SyncOptions): Promise<SyncResult> {
  const { settings } = project;
  const render = templatesIn(settings.templatesFolder);
  const linked = LinkedProject.open(project, filesToEdit(project, options, render));
  const { pages } = linked;
  const { dryRun = false, prefer, strict } = options;
  if (options.carry)
    throw new Problem('--carry is not for the sync of a linked guide', {
      hint: `Run ${settings.commandLine('build')} --carry`,
    });
  const { state, folded, added, unfolded = [] } = decide(linked, options);
  const { steps } = state;
  if (linked.isBehind && prefer !== 'repo' && state.blocks.some((one) => one.stuck ?? isEditedInRepo(one)))
    throw new Refusal(
      'the repo stands on an earlier state than the lock, and a sync would undo newer edits of the guide',
      {
        hint: `Run ${FETCH_FIRST}. If you mean the repo to win, add --prefer repo.`,
      },
    );
  const isStrict = state.blocks.map(({ block, link }) => strict && link && linked.hasDrifted(block, link, state));
  const merged = state.blocks.map((one, at) => mergeBlock(one, state, { prefer, strict: isStrict[at] }));
  const updates = merged.filter(({ block, lines, path }) => path !== undefined || !sameLines(lines, block.lines));
  const included = syncIncludes(
    project,
    updates.length > 0 ? readPages(writeBlocks(pages.files, pages.blocks, updates, settings), settings) : pages,
  );
  const updated = included.pages;
  const sought = state.findLinks(updated.blocks);
  const found = merged.map(({ link, tie, lines }, at): Found => {
    if (link) return { ...link, pin: pinOf(updated.blocks[at]) };
    return tie && !(isLink(sought[at]) && sameLines(lines, tie.text)) ? { reason: 'tie', ...tie } : sought[at];
  });
  const isUpdated = new Set(updates);
  const changes = merged.flatMap((one, at): StepChange[] => {
    const [link, { place }] = [found[at], one.block];
    const subject = (isLink(link) ? link : state.blocks[at].places?.[0]?.link)?.pieces[0].path ?? 'an unlinked block';
    if (isUpdated.has(one)) return [{ kind: 'updated', subject, place, reviewProse: true }];
    return isLink(link) && !one.link ? [{ kind: 'linked', subject, place, reviewProse: false }] : [];
  });
  const unresolved = state.blocks.flatMap((one, at) =>
    one.stuck ? stuckBlock(one, linked) : isStrict[at] ? stillDiffering(merged[at], steps) : [],
  );
  const drafted = added.length > 0 ? withSections(updated, found, added, state, settings, render) : undefined;
  const [synced, links] = [drafted?.pages ?? updated, drafted?.links ?? found];
  const mayRefresh = options.outputs && (prefer || !merged.some(({ hasConflict }) => hasConflict));
  const stepOf = (block: CodeBlock, at: number): number | undefined =>
    ([links[at]].find(isLink) ?? linkOfInclude(block, project, linked.source))?.pieces[0].step;
  const fresh = mayRefresh
    ? await (
        await import('./outputs.js')
      ).refreshShownOutputs(synced.files, { blocks: synced.blocks, stepOf: synced.blocks.map(stepOf), steps }, settings)
    : undefined;
  const { files, blocks } = fresh ? readPages(fresh.files, settings) : synced;
  const sections = added.map((at): StepChange => ({
    kind: 'added',
    subject: subjectOf(steps[at]),
    place: drafted!.place,
    reviewProse: true,
  }));

  const watched = state.watchedFor(blocks, links);
  const changed = changedFiles(project, files);
  const writes = [
    ...changed.map((file) => ({ path: file.path, bytes: bytesOf(file) })),
    ...linked.lockWrites({
      files,
      folded: state.folded,
      codeBlocks: blocks,
      links,
      watched,
      fixes: linked.changedFiles(state).fixes,
      includes: included.locked,
    }),
  ];
  const stale = staleAfterLinkedSync(project, steps, pages, synced, links.filter(isLink));
  const unsaved = dryRun ? [] : writeUndoably(project, writes);
  const findPlace = placeFinder(pages.files, files);
  const moved = <T extends Pick<Notice, 'place'>>(item: T): T => ({
    ...item,
    place: item.place && findPlace(item.place),
  });
  const conflicting = merged.filter(({ hasConflict }) => hasConflict);
  const describe = ({ link }: Merged): string =>
    `the guide and the repo changed the same words of ${link!.pieces[0].path}`;
  const conflicts = (prefer ? [] : conflicting).map((one) => {
    const place = findPlace(one.block.place);
    return {
      message: describe(one),
      place: {
        ...place,
        line: place.line! + one.block.frame.body.start - one.block.frame.opening + findConflict(one.lines),
      },
    };
  });
  const needsBuild = merged.some(({ link, tie, lines }) => !sameLines(lines, (link ?? tie)?.text ?? lines));
  return {
    ...{
      ok: conflicts.length + unresolved.length + included.unresolved.length === 0,
      dryRun,
      created: false,
      conflicts,
      refreshed: fresh?.refreshed ?? [],
      folded,
    },
    written: writes.map(({ path }) => settings.nameOf(path)),
    changes: [...changes.map(moved), ...included.changes, ...sections],
    unresolved: [...unresolved.map(moved), ...included.unresolved],
    stale,
    settled: prefer ? conflicting.map(describe) : [],
    next: conflicts.length > 0 ? settings.commandLine('sync') : needsBuild ? settings.commandLine('build') : undefined,
    diff: dryRun ? diffOf(project.files, changed) : undefined,
    warnings: [
      ...warningsOf(linked, state),
      ...unfolded,
      ...merged.flatMap(({ warnings = [] }) => warnings),
      ...unsettled(state, sought),
      ...unlinkedEdits(state, found, watched),
      ...unsaved,
    ]
      .map(moved)
      .concat(fresh?.warnings ?? []),
  };
}

/** A sync accepts the edit of an unlinked block, so a later build cannot name it. Most such blocks have no code of the repo. */
function unlinkedEdits({ blocks }: LinkState, found: readonly Found[], watched: readonly WatchedRange[]): Notice[] {
  const inRepo = new Set(watched.flatMap(({ lines }) => lines.map((line) => line.trim())));
  const hasCode = ({ block }: BlockState): boolean =>
    block.lines.some((line) => /\w/.test(line) && inRepo.has(line.trim()));
  return blocks.filter((one, at) => one.wasUnlinked && !isLink(found[at]) && hasCode(one)).flatMap(notCarried);
}

function stillDiffering({ block, link, lines }: Merged, steps: readonly SourceStep[]): Notice[] {
  const [left] = link && sameLines(lines, link.text) ? differencesOf(block, link, steps) : [];
  if (!left) return [];
  const message = `${left.path} differs from this block in a way that cannot be corrected word by word`;
  return [{ place: block.place, message, detail: left.diff, hint: 'Correct the block by hand, or mark it skip.' }];
}
