import type { Line } from '../../io/git/line.js';
import { parseLock, type StoredLock } from '../../io/lock/lock-format.js';
import { lockVersions, reflogOf, textAt } from '../../io/lock/lock-history.js';
import { unlessProblem } from '../../model/problem.js';
import { changesOf, type CommittedStep, commonStart, sameCommit } from '../../model/step.js';
import type { Project } from '../../project/project.js';
import { readSteps } from '../../project/refs/own-refs.js';
import { textOf } from '../merge/file-merge.js';

// The base is the agreed state that the branch comes from. Mostly the lock holds it. But git moves the lock and
// the branch separately, and against a state that the branch never had, all that it lacks would read as its edit.

/** A state that the guide and some repo once agreed on. */
export interface Agreement {
  readonly steps: readonly CommittedStep[];
  readonly stored?: StoredLock;
  /** The guide's commit that has it. */
  readonly commit?: string;
  /** Whether only another branch of the guide has it. */
  readonly isElsewhere?: boolean;
}

/** What this clone remembers of a branch. */
export interface Memory {
  readonly name?: string;
  /** The tip of the last base. */
  readonly had?: string;
  /** Whether `build --until` made that, and left the lock alone. */
  readonly isPartial: boolean;
}

const tipOf = ({ steps }: Pick<Agreement, 'steps'>): string => steps.at(-1)?.commit ?? '';

/** What an amend or a rebase leaves of a history, in part. */
function tracesOf(steps: readonly CommittedStep[]): Set<string> {
  return new Set(
    steps.flatMap((step) => [
      step.commit,
      `${step.author}\n${step.message}`,
      ...changesOf(step).map(({ path, after }) => `${after?.mode} ${after?.blob.id} ${path}`),
    ]),
  );
}

function agreementsOf(project: Project, line: Line, { had, isPartial }: Memory): Agreement[] {
  const { lockPath } = project.settings;
  const lock = project.storedLock!;
  const committed = (['here', 'elsewhere'] as const).flatMap((where) =>
    lockVersions(lockPath, where).map(({ text, commit }) => ({
      stored: unlessProblem(() => parseLock(text, lockPath)),
      commit,
      isElsewhere: where === 'elsewhere',
    })),
  );
  const opened = [...project.lockSides.map((stored) => ({ stored })), ...committed].flatMap(({ stored, ...rest }) =>
    !stored || 'layout' in stored || stored.from !== lock.from
      ? []
      : { ...rest, stored, steps: project.open(stored).steps },
  );
  // The branch itself spells out a former base that it still holds.
  const held = line.steps.findLastIndex(({ commit }) => lock.formerTips.includes(commit));
  return [
    ...(isPartial || lock.formerTips.includes(had ?? '') ? [{ steps: readSteps(project, had).steps }] : []),
    ...opened.filter(({ isElsewhere }: Agreement) => !isElsewhere),
    ...(held < 0 ? [] : [{ steps: line.steps.slice(0, held + 1) }]),
    ...opened.filter(({ isElsewhere }: Agreement) => isElsewhere),
  ];
}

/** Whether files that no lock knows have more of the lines that the guide has lost since, than of those it has gained. */
function hasOlderLines({ files }: Project, line: Line, known: ReadonlySet<string>, { commit }: Agreement): boolean {
  if (commit === undefined) return false;
  const bare = (lines: readonly string[]): Set<string> =>
    new Set(lines.map((text) => text.replace(/^\s*\+/, '').trim()));
  const now = bare(files.flatMap(({ lines }) => lines));
  const then = bare(files.flatMap(({ path }) => textAt(commit, path)?.split('\n') ?? []));
  const edited = line.steps.filter((step) => !known.has(step.commit)).flatMap(changesOf);
  const lines = [...bare(edited.flatMap(({ after }) => textOf(after)?.split('\n') ?? []))];
  return lines.reduce((sum, text) => sum + Number(then.has(text)) - Number(now.has(text)), 0) > 0;
}

/** The agreement that the branch comes from, where that is not the lock's. */
export function findTrueBase(project: Project, line: Line, memory: Memory): Agreement | undefined {
  const { repository, writtenLock: lock, lockSides } = project;
  if (!repository || !lock || line.steps.length === 0 || !line.hasFrom || lock.from !== project.from?.id)
    return undefined;
  const onLine = new Map(line.steps.map((step) => [step.commit, step]));
  // A lock that was merged line by line can pair one side's commit with the other side's files.
  const isSound = lock.steps.every((step) => sameCommit(step, onLine.get(step.commit) ?? step));
  const tip = tipOf(lock);
  if (isSound && (tipOf(line) === tip || (memory.had === tip && lockSides.length === 0))) return undefined;

  const others = agreementsOf(project, line, memory).filter(
    (other) => tipOf(other) !== tip || commonStart(other.steps, lock.steps, sameCommit) < lock.steps.length,
  );
  if (others.length === 0) return undefined;
  const reflog = memory.name === undefined ? [] : reflogOf(repository.location.commonDir, memory.name);
  const sinceBase = reflog.slice(0, reflog.indexOf(memory.had ?? '') + 1 || undefined);
  const isMergedIn = line.steps.some(({ last }) => last.otherParents?.includes(tip));
  const hasHadLock = isSound && (onLine.has(tip) || sinceBase.includes(tip));
  const [own, locked] = [tracesOf(line.steps), tracesOf(lock.steps)];
  const shared = (traces: ReadonlySet<string>): number => [...traces].filter((trace) => own.has(trace)).length;
  const toBeat = shared(locked);
  // To go back from a state that the branch has had is an edit.
  const isLeft = (other: Agreement): boolean => {
    if (locked.has(tipOf(other))) return hasHadLock || isMergedIn;
    // Where the guide has dropped its last steps, the older state holds the lock's tip too.
    const holdsTip = other.steps.some(({ commit }) => commit === tip);
    return lock.formerTips.includes(tipOf(other)) && (holdsTip ? sinceBase.includes(tip) : hasHadLock);
  };
  const ranked = others
    .filter((other) => !isLeft(other))
    .map((other) => {
      const traces = tracesOf(other.steps);
      const stoodThere = [memory.had, ...reflog].includes(tipOf(other)) || onLine.has(tipOf(other));
      return { other, score: shared(traces), stoodThere: stoodThere && !other.isElsewhere };
    })
    .sort((a, b) => b.score - a.score || Number(b.stoodThere) - Number(a.stoodThere));
  const [best] = ranked;
  if (!best || best.score < toBeat) return undefined;
  if (best.score > toBeat) return best.other;
  if (hasHadLock) return undefined;
  // The branch has nothing that only the lock has, and nothing that only the other has.
  const tied = ranked.filter(({ score, other }) => score === toBeat && !other.isElsewhere).slice(0, 3);
  return tied.find(({ other, stoodThere }) => stoodThere || hasOlderLines(project, line, locked, other))?.other;
}

/** The branch that holds the steps, as it stands. */
export interface Branch extends Line {
  /** Undefined where HEAD is detached. */
  readonly name?: string;
  /** Whether flags or config named it, now or when the lock was written. */
  readonly isNamed: boolean;
  /** Whether it stands at an earlier base, as a clone does that has not pulled. Then it holds no edits. */
  readonly isBehind: boolean;
  /** Whether this very clone was in step with the lock at some time. */
  readonly hasHadBase: boolean;
  /** Whether its last base in this clone is one that the lock has never heard of. */
  readonly hasOtherBase?: boolean;
  /** The state that it comes from, where that is not the lock's. */
  readonly trueBase?: Agreement;
}
