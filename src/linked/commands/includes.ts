import { shownRange } from '../../code/file-text.js';
import {
  followIncludes,
  hasNewNumbers,
  type IncludeState,
  includingBlocks,
  lockInclude,
  renumberIncludes,
} from '../../editing/follow-includes.js';
import { includedLines, openIncludes, shownIndexes } from '../../guide/includes/shown.js';
import { type CodeBlock, type Pages, readPages } from '../../guide/linked-pages.js';
import { pathWithin } from '../../model/files/paths.js';
import { ForbiddenInclude, type IncludedFile, type LockedInclude } from '../../model/include.js';
import type { Link } from '../../model/link.js';
import { attempt, type Notice, Problem, unlessProblem } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import type { Finding } from '../../project/results/check.js';
import type { LinkedBlock } from '../../project/results/link.js';
import type { StepChange } from '../../project/results/sync.js';
import type { StepSource } from '../sources/source.js';
import type { LinkedProject } from './project.js';

function statesOf({ linkLock, settings }: Project, { blocks }: Pages): IncludeState[] {
  return followIncludes(blocks, linkLock?.includes ?? [], settings.openIncluded);
}

/** `link` accepts an include that cannot be read. A new one is no fault where it is the site's business, or may be no include. */
function isAccepted({ block, base, fault }: IncludeState): boolean {
  return base ? base.broken === true : fault instanceof ForbiddenInclude || block.includes[0].mayBeLiteral === true;
}

function noticeOf({ fault, place }: IncludeState): Notice & Pick<Finding, 'place'> {
  return { place: fault!.place ?? place, message: fault!.message, hint: fault!.hint };
}

/** The file's path in the step whose folder holds it, or else in the first step that has it as it is. */
function placeInSteps({ inRepo, name, blob }: IncludedFile, { layout, steps }: StepSource): Partial<LinkedBlock> {
  if (inRepo === undefined) return { path: name };
  const paths = steps.map((step) =>
    step.realPaths
      ? [...step.realPaths].find(([, real]) => real === inRepo)?.[0]
      : layout === 'folders' && step.name !== '.'
        ? pathWithin(step.name, inRepo)
        : inRepo,
  );
  const at = steps.findIndex(({ tree }, i) => paths[i] !== undefined && tree.leaf(paths[i])?.blob.id === blob.id);
  return at < 0 ? { path: inRepo } : { path: paths[at], step: at + 1, stepName: steps[at].name };
}

/** For a trial of a layout: the link of a block that includes a file of its steps. */
export function linkOfInclude(block: CodeBlock, { settings }: Project, source: StepSource): Link | undefined {
  const [include] = block.includes;
  const file = include && unlessProblem(() => settings.openIncluded(block.frame.file, include));
  const { path, step } = file ? placeInSteps(file, source) : {};
  if (step === undefined) return undefined;
  const shown = shownRange(file!.blob, path!, { start: 0, end: 0 });
  return { text: block.lines, pieces: [{ side: 'new', start: 0, end: 0, step: step - 1, ...shown }] };
}

/** For a block with includes: what `link` says of it, and what readers see. */
export function describeInclude(
  block: CodeBlock,
  { project, source }: LinkedProject,
): { described: LinkedBlock; lines?: string[] } | undefined {
  if (includingBlocks([block]).length === 0) return undefined;
  const { place } = block;
  const found = attempt(() => {
    const opened = openIncludes(block, project.settings.openIncluded);
    const ranges = opened.flatMap((one) => {
      const [{ path, step }, shown] = [placeInSteps(one.file, source), shownIndexes(block.frame, one)];
      const starts = shown.filter((at, i) => shown[i - 1] !== at - 1);
      const ends = shown.filter((at, i) => shown[i + 1] !== at + 1);
      return step === undefined
        ? []
        : starts.map((at, i) => ({
            path: path!,
            step,
            side: 'new' as const,
            firstLine: at + 1,
            lastLine: ends[i] + 1,
          }));
    });
    const where = placeInSteps(opened[0].file, source);
    return {
      described: { place, status: 'same' as const, ...where, ranges, differences: [] },
      lines: includedLines(block, opened),
    };
  });
  if (!(found instanceof Problem)) return found;
  return { described: { place, status: 'unlinked', reason: 'include', message: found.message, hint: found.hint } };
}

/** The includes that have slipped or cannot be read. With `strict`, also those that `link` accepted. */
export function checkIncludes(
  project: Project,
  pages: Pages,
  strict: boolean,
): { findings: Map<CodeBlock, Finding>; warnings: Notice[] } {
  const [link, sync] = ['link', 'sync'].map(project.settings.commandLine);
  const states = statesOf(project, pages);
  const findings = states.flatMap((state): [CodeBlock, Finding][] => {
    const { block, place, fault, edits } = state;
    const about = { kind: 'block', side: 'repo', place, path: block.includes[0].path } as const;
    if (fault && (strict || !isAccepted(state))) {
      const { place: at, message } = noticeOf(state);
      return [
        [block, { ...about, place: at, message, mend: `an edit of the include or its file, or ${link} to accept it` }],
      ];
    }
    const moves = edits.map(
      ({ span, text }) => `${block.frame.file.lines[span.line].slice(span.start, span.end)} should be ${text}`,
    );
    const message = `the lines that this include shows have moved in ${about.path}: ${moves.join('; ')}`;
    return edits.length > 0 ? [[block, { ...about, message, mend: sync }]] : [];
  });
  const warnings = states
    .filter((state) => !state.fault && hasNewNumbers(state))
    .map(({ place }) => ({
      place,
      message: 'the line numbers of this include are not in the lock yet, so a slip would go unseen',
      hint: `Run ${sync}`,
    }));
  return { findings: new Map(findings), warnings };
}

/** The pages with their includes renumbered, and the lock's entries for those. */
export function syncIncludes(
  project: Project,
  pages: Pages,
): { pages: Pages; locked: LockedInclude[]; changes: StepChange[]; unresolved: Notice[] } {
  const { settings } = project;
  const states = statesOf(project, pages);
  const moved = states.filter(({ edits }) => edits.length > 0);
  const now = moved.length > 0 ? readPages(renumberIncludes(pages.files, moved), settings) : pages;
  const isLost = (state: IncludeState): boolean => state.fault !== undefined && !isAccepted(state);
  return {
    pages: now,
    // One that is lost keeps its entry, so that it is reported until its author has seen to it.
    locked: includingBlocks(now.blocks).flatMap((block, at) =>
      isLost(states[at]) ? (states[at].base ?? []) : lockInclude(block, settings.openIncluded),
    ),
    changes: moved.map(({ block, place }) => ({
      ...{ kind: 'updated', subject: block.includes[0].path, place },
      reviewProse: true,
    })),
    unresolved: states.filter(isLost).map(noticeOf),
  };
}
