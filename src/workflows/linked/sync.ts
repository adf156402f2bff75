import { bytesOf } from '../../guide/guide-file.js';
import { readPages } from '../../guide/linked-pages.js';
import type { RenderTemplate } from '../../io/templates.js';
import { type BlockState, isEditedInRepo } from '../../link/block-state.js';
import { editBlock } from '../../link/carry/into-block.js';
import { takeWords } from '../../link/carry/take-words.js';
import { differencesOf } from '../../link/differences.js';
import { isLink, pinOf, relink, type Unlinked } from '../../link/locate/locate.js';
import { withSections } from '../../link/new-section.js';
import type { LinkState } from '../../link/state.js';
import { type BlockUpdate, writeBlocks } from '../../link/write-blocks.js';
import type { Link } from '../../model/link.js';
import { type Notice, Problem, Refusal, showPlace } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import { drawConflict, findConflict } from '../../text/conflict-markers.js';
import { sameLines } from '../../text/lines.js';
import { mergeLines } from '../../code/word-merge.js';
import { changedFiles } from '../sync/planned-writes.js';
import { staleAfterLinkedSync } from '../sync/stale/linked.js';
import { diffOf, placeFinder, type StepChange } from '../sync/summary.js';
import type { SyncOptions, SyncResult } from '../sync/sync.js';
import { writeUndoably } from '../sync/undo.js';
import { FETCH_FIRST, lostCode, undecidedStep, warningsOf } from './check.js';
import { syncIncludes } from './includes.js';
import type { LinkedProject } from './project.js';

/** A block after the sync. */
interface Merged extends BlockUpdate {
  /** Its new base. */
  readonly link?: Link;
  readonly hasConflict?: boolean;
}

function mergeBlock(one: BlockState, state: LinkState, { prefer, strict }: SyncOptions): Merged {
  const { steps } = state;
  const { block, lost, newName: path } = one;
  let { link } = one;
  if (!link || lost) return { block, lines: block.lines, link };
  if (strict && link.pieces.length > 0 && differencesOf(block, link).length > 0) {
    const text = editBlock(block, link.text, link.pieces, (piece, code) => takeWords(code, piece.lines));
    link = relink(block, text, link.pieces, steps) ?? link;
  }
  let hasConflict = false;
  const base = (one.base as Link).text;
  const forGuide = mergeLines(base, block.lines, link.text, ({ ours }) => ((hasConflict = true), ours));
  const forRepo = hasConflict ? mergeLines(base, block.lines, link.text, ({ theirs }) => theirs) : forGuide;
  if (hasConflict && !prefer) {
    const id = steps[link.pieces[0]?.step]?.commit ?? (one.base as Link).pieces[0].blob;
    return { block, path, link, hasConflict, lines: drawConflict(forGuide, forRepo, id), counted: forGuide };
  }
  const lines = prefer === 'repo' ? forRepo : forGuide;
  // An edit that asks nothing of the repo, such as a new comment, needs no build.
  const edit = sameLines(lines, link.text) ? undefined : state.editOf({ block, link }, lines);
  if (edit && edit.edits.length === 0 && !edit.missed && !edit.showsLess)
    link = relink(block, lines, link.pieces, steps) ?? link;
  return { block, path, link, hasConflict, lines };
}

/** The state after the choice for new commits is made, with the steps that are to get a section. */
function decide(
  linked: LinkedProject,
  options: SyncOptions,
): { state: LinkState; folded: SyncResult['folded']; added: number[] } {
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
  const folded = undecided.map(({ step, blocks }) => ({
    subject: subjectOf(state.steps[step]),
    into: blocks.map(({ block }) => showPlace(block.place)),
    left: [],
  }));
  return { state: linked.state(new Map(undecided.map(({ step }) => [step, 0]))), folded, added: [] };
}

export function syncLinked(linked: LinkedProject, options: SyncOptions, render: RenderTemplate): SyncResult {
  const { project, pages } = linked;
  const { settings } = project;
  const { dryRun = false, prefer, strict } = options;
  if (options.carry || options.outputs)
    throw new Problem(`--${options.carry ? 'carry' : 'outputs'} is not for the sync of a linked guide`, {
      hint: options.carry ? `Run ${settings.commandLine('build')} --carry` : 'Its shell blocks are not run.',
    });
  const { state, folded, added } = decide(linked, options);
  const { steps } = state;
  if (linked.isBehind && prefer !== 'repo' && state.blocks.some((one) => one.lost ?? isEditedInRepo(one)))
    throw new Refusal(
      'the repo stands on an earlier state than the lock, and a sync would undo newer edits of the guide',
      {
        hint: `Run ${FETCH_FIRST}. If you mean the repo to win, add --prefer repo.`,
      },
    );
  const merged = state.blocks.map((one) => mergeBlock(one, state, options));
  const updates = merged.filter(({ block, lines, path }) => path !== undefined || !sameLines(lines, block.lines));
  const included = syncIncludes(
    project,
    updates.length > 0 ? readPages(writeBlocks(pages.files, pages.blocks, updates, settings), settings) : pages,
  );
  const updated = included.pages;
  const found = state
    .findLinks()
    .map((link, at) => (merged[at].link ? { ...merged[at].link, pin: pinOf(updated.blocks[at]) } : link));
  const changes = merged.flatMap((one, at): StepChange[] => {
    const [link, kind] = [
      found[at],
      updates.includes(one) ? ('updated' as const) : one.link ? undefined : ('linked' as const),
    ];
    return kind && isLink(link)
      ? [{ kind, subject: link.pieces[0]?.path ?? '', place: one.block.place, reviewProse: kind === 'updated' }]
      : [];
  });
  const unresolved = state.blocks.flatMap((one, at) =>
    one.lost ? lostCode(one, linked) : strict ? stillDiffering(merged[at]) : [],
  );
  const drafted = added.length > 0 ? withSections(updated, found, added, state, settings, render) : undefined;
  const [{ files, blocks }, links] = [drafted?.pages ?? updated, drafted?.links ?? found];
  const sections = added.map((at): StepChange => ({
    kind: 'added',
    subject: subjectOf(steps[at]),
    place: drafted!.place,
    reviewProse: true,
  }));

  const changed = changedFiles(project, files);
  const writes = [
    ...changed.map((file) => ({ path: file.path, bytes: bytesOf(file) })),
    ...linked.lockWrites({ folded: state.folded, codeBlocks: blocks }, links, linked.fixes(state), included.locked),
  ];
  const stale = staleAfterLinkedSync(project, steps, pages, drafted?.pages ?? updated, links.filter(isLink));
  const unsaved = dryRun ? [] : writeUndoably(project, writes);
  const findPlace = placeFinder(pages.files, files);
  const moved = <T extends Pick<Notice, 'place'>>(item: T): T => ({
    ...item,
    place: item.place && findPlace(item.place),
  });
  const conflicting = merged.filter(({ hasConflict }) => hasConflict);
  const describe = ({ link }: Merged): string =>
    `the guide and the repo changed the same words of ${link!.pieces[0]?.path}`;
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
  const needsBuild = merged.some(({ link, lines }) => link && !sameLines(lines, link.text));
  return {
    ...{
      ok: conflicts.length + unresolved.length + included.unresolved.length === 0,
      dryRun,
      created: false,
      conflicts,
      refreshed: [],
      folded,
    },
    written: writes.map(({ path }) => settings.nameOf(path)),
    changes: [...changes.map(moved), ...included.changes, ...sections],
    unresolved: [...unresolved.map(moved), ...included.unresolved],
    stale,
    settled: prefer ? conflicting.map(describe) : [],
    next: conflicts.length > 0 ? settings.commandLine('sync') : needsBuild ? settings.commandLine('build') : undefined,
    diff: dryRun ? diffOf(project.files, changed) : undefined,
    warnings: [...warningsOf(linked, state), ...unsettled(state, found), ...unsaved].map(moved),
  };
}

/** A new block that is a tie, whose attributes fit nothing, or that differs from the code that it is now linked to. */
function unsettled({ blocks }: LinkState, links: readonly (Link | Unlinked)[]): Notice[] {
  return blocks.flatMap(({ block, base }, at): Notice | Notice[] => {
    const [link, { place }] = [links[at], block];
    if (base !== undefined) return [];
    if (!isLink(link)) return link.message ? { place, message: link.message, hint: link.hint } : [];
    const [first] = differencesOf(block, link);
    const hint =
      'That is accepted, and does not travel. If the repo should have it, change the repo; if the block should not, run sync --strict.';
    return first
      ? { place: first.place, message: `this new block differs from ${first.path}`, detail: first.diff, hint }
      : [];
  });
}

function stillDiffering({ block, link, lines }: Merged): Notice[] {
  const [left] = link?.pieces[0] && sameLines(lines, link.text) ? differencesOf(block, link) : [];
  if (!left) return [];
  const message = `${left.path} differs from this block in a way that cannot be corrected word by word`;
  return [{ place: block.place, message, detail: left.diff, hint: 'Correct the block by hand, or mark it skip.' }];
}
