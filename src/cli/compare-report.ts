import { counted, type Place, showPlace, someOf } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import { clipped } from '../text/lines.js';
import type { CompareResult } from '../workflows/compare/compare.js';
import type { DifferingLines, FileDifference } from '../workflows/compare/describe.js';
import { listed, out, plain } from './terminal.js';

const MOST_HUNKS = 10;
const MOST_LINES = 12;
const WIDEST_LINE = 240;

const PHRASES: Record<FileDifference['status'], string> = {
  changed: 'differs from the step',
  missing: 'is missing',
  extra: 'is not in the step',
  misplaced: 'is missing',
  'not executable': 'should be executable',
};

function seeAt(place: Place | undefined): string {
  return place ? ` See ${out.cyan(plain(showPlace(place)))}` : ' The guide does not show this.';
}

function signed(sign: string, lines: readonly string[], colour: (text: string) => string): string[] {
  const show = (line: string): string => colour(`  ${sign} ${plain(clipped(line, WIDEST_LINE))}`);
  return listed(lines, show, MOST_LINES, (rest) => `    … and ${counted(rest, 'more line')}`);
}

function hunkLines(path: string, { line, expected, found, place }: DifferingLines): string[] {
  const [step, folder] = [expected, found].map((lines) => lines.join('').replace(/\s/g, ''));
  const phrase =
    step === folder
      ? 'differs only in white space'
      : found.length === 0
        ? `lacks ${counted(expected.length, 'line')}`
        : expected.length === 0
          ? `has ${counted(found.length, 'extra line')}`
          : PHRASES.changed;
  return [
    `${out.bold(plain(`${path}:${line}`))} ${phrase}.${seeAt(place)}`,
    ...signed('-', expected, out.red),
    ...signed('+', found, out.green),
  ];
}

function fileLines({ path, status, foundAt, place, lines }: FileDifference): string[] {
  const more = (rest: number): string =>
    `… and ${counted(rest, 'more difference')} in this file; --json lists them all.`;
  if (lines.length > 0) return listed(lines, (hunk) => hunkLines(path, hunk), MOST_HUNKS, more);
  const elsewhere = foundAt === undefined ? '' : `, but ${plain(foundAt)} has its content`;
  return [`${out.bold(plain(path))} ${PHRASES[status]}${elsewhere}.${status === 'extra' ? '' : seeAt(place)}`];
}

export function compareLines(
  { ok, folder, step, alsoEquals, differences }: CompareResult,
  isChosen: boolean,
): string[] {
  const name = `step ${step.number}, "${plain(subjectOf(step))}" (${plain(showPlace(step.place))})`;
  if (ok) {
    const others = `${alsoEquals.length > 1 ? 'steps' : 'step'} ${someOf(alsoEquals.map(String))}`;
    return [
      `${plain(folder)} ${out.green('equals')} ${name}.${alsoEquals.length > 0 ? ` It also equals ${others}.` : ''}`,
    ];
  }
  const count = counted(differences.length, 'path');
  return [
    isChosen
      ? `${plain(folder)} ${out.red('differs')} from ${name} in ${count}.`
      : `${plain(folder)} is nearest to ${name}, and ${out.red('differs')} in ${count}.`,
    ...(differences.some(({ lines }) => lines.length > 0)
      ? [out.dim("Lines with - are the step's, and lines with + are the folder's.")]
      : []),
    '',
    ...listed(differences, fileLines),
  ];
}
