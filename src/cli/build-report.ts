import { counted, showPlace } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { BuildResult, BuiltStep } from '../workflows/build.js';
import { out, plain } from './terminal.js';

const MOST_LISTED = 40;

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

export function buildLines({ steps, repo, branch, dryRun, changed, backups }: BuildResult): string[] {
  const where = plain(`${repo} (${branch})`);
  if (dryRun)
    return [
      ...steps.flatMap(planLines),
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
    ...backups.map((ref) => `What was overwritten is kept as ${ref}`),
    `${out.green('Built')} ${counted(steps.length, 'step')} in ${where}${made.length < steps.length ? `; ${steps.length - made.length} kept from before` : ''}.`,
  ];
}
