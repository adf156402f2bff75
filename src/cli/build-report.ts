import { type BlockReading, counted, showPlace, someOf } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { BuildResult, BuiltStep } from '../project/results/build.js';
import { listed, MOST_LISTED, noticeLines, out, plain, quoted } from './terminal.js';

function planLines({ number, message, plan = [], kept }: BuiltStep): string[] {
  const deeds = plan.map(
    ({ verb, subject, place }) =>
      `  ${out.green(verb.padEnd(11))} ${plain(subject.split('\n', 1)[0])} ${out.dim(`(${plain(showPlace(place))})`)}`,
  );
  return [
    out.bold(`Step ${number}: ${plain(subjectOf({ message }))}`) + (kept ? out.dim(' (in the repo already)') : ''),
    ...deeds,
  ];
}

const REF_VERBS = {
  created: ['Created', 'Would create'],
  moved: ['Moved', 'Would move'],
  removed: ['Removed', 'Would remove'],
};

function refLines({ refs, dryRun }: BuildResult): string[] {
  return Object.entries(REF_VERBS).flatMap(([change, verbs]) =>
    Object.entries({ 'refs/tags/': ['tag', 'tags'], 'refs/heads/': ['branch', 'branches'] }).flatMap(
      ([folder, nouns]) => {
        const names = refs.flatMap((one) =>
          one.change === change && one.ref.startsWith(folder) ? plain(one.ref.slice(folder.length)) : [],
        );
        const list = someOf(names, dryRun || change === 'removed' ? MOST_LISTED : undefined);
        return names.length > 0 ? `${verbs[Number(dryRun)]} the ${nouns[Number(names.length > 1)]} ${list}.` : [];
      },
    ),
  );
}

function backupLines({ backups }: BuildResult): string[] {
  return backups.map((ref) => `What was overwritten is kept as ${ref}`);
}

function carriedLines(result: BuildResult, where: string): string[] {
  const { edits = [], unresolved = [], warnings, steps, dryRun, changed, next } = result;
  const refs = [...refLines(result), ...(dryRun ? [] : backupLines(result))];
  const count = counted(steps.filter(({ kept }) => !kept).length, 'step');
  const lines = listed(edits, ({ place, path, step, diff }) => [
    `${out.green('edited')} ${plain(path)} from step ${step} on${place ? out.dim(` (${plain(showPlace(place))})`) : ''}`,
    ...(dryRun ? quoted(diff, out) : []),
  ]);
  lines.push(...unresolved.flatMap((notice) => noticeLines(notice, '', out)));
  if (unresolved.length > 0) refs.push(`${counted(unresolved.length, 'edit')} could not be carried.`);
  if (dryRun) return [...lines, ...refs, `Dry run: would change ${count} of ${where}. Nothing was written.`];
  if (edits.length === 0 && (unresolved.length > 0 || warnings.some(({ place }) => place)))
    return [...lines, ...refs, `Nothing was carried to ${where}.`];
  if (edits.length === 0)
    return [...refs, `${where} is up to date${changed && refs.length === 0 ? '; wrote the lock' : ''}.`];
  return [
    ...lines,
    ...refs,
    `${steps.every(({ kept }) => kept) ? `${out.green('Added')} a commit after the last step` : `${out.green('Changed')} ${count}`} of ${where}.${next ? ` Other blocks show those lines: run ${plain(next)}` : ''}`,
  ];
}

function readingLine({ place, reading, path, note }: BlockReading): string {
  const paint = reading === 'unread' ? out.yellow : reading === 'illustration' ? out.dim : out.green;
  const about = [path && (reading === 'unread' ? `seems to name ${path}` : path), note && `(${note})`].filter(Boolean);
  return `  ${plain(showPlace(place))}: ${[paint(reading), ...about.map((text) => plain(text!))].join(' ')}`;
}

/** `listingFlag` is the flag that would list the unread blocks. */
export function accountLine(blocks: readonly BlockReading[], listingFlag?: string, colors = out): string {
  const count = (kind: BlockReading['reading']): number => blocks.filter(({ reading }) => reading === kind).length;
  const unread = `${count('unread')} that looked named but ${count('unread') === 1 ? 'was' : 'were'} not read`;
  const rest =
    count('unread') === 0 ? unread : colors.yellow(unread) + (listingFlag ? ` (${listingFlag} lists them)` : '');
  return `Blocks: ${counted(count('file'), 'file')}, ${counted(count('commands'), 'command block')}, ${counted(count('illustration'), 'illustration')}, ${rest}.`;
}

function builtLines(result: BuildResult, where: string): string[] {
  const { steps, blocks = [], dryRun, changed } = result;
  if (dryRun)
    return [
      ...(blocks.length > 0 ? [out.bold('Code blocks'), ...blocks.map(readingLine)] : []),
      ...steps.flatMap(planLines),
      ...refLines(result),
      `Dry run: ${counted(steps.length, 'step')} for ${where}. Nothing was written.`,
    ];
  if (!changed) return [`${where} is up to date: ${counted(steps.length, 'step')}.`];
  const made = steps.filter(({ kept }) => !kept);
  const width = String(steps.length).length;
  return [
    ...(made.length > MOST_LISTED ? [out.dim(`… ${made.length - MOST_LISTED} earlier commits`)] : []),
    ...made
      .slice(-MOST_LISTED)
      .map(
        (step) =>
          `${String(step.number).padStart(width)} ${out.yellow(step.commit!.slice(0, 7))} ${plain(subjectOf(step))}`,
      ),
    ...refLines(result),
    ...backupLines(result),
    `${out.green('Built')} ${counted(steps.length, 'step')} in ${where}${made.length < steps.length ? `; ${steps.length - made.length} kept from before` : ''}.`,
  ];
}

export function buildLines(result: BuildResult): string[] {
  const where = plain(`${result.repo} (${result.branch})`);
  if (result.edits) return carriedLines(result, where);
  return [...builtLines(result, where), accountLine(result.blocks ?? [], result.dryRun ? undefined : '--dry-run')];
}
