import type { Frame } from '../model/format.js';
import { attributeOf, type Form, placeIn } from '../model/guide.js';
import { Problem } from '../model/problem.js';
import { readMarks } from './marks.js';

/** The attributes that choose a form. */
export const FORM_FLAGS = ['show', 'append', 'excerpt', 'whole'] as const;

export const DIFF_FORM: Form = { kind: 'diff' };

export const QUOTING_FORM: Form = { kind: 'show' };

export function assetForm(asset: string): Form {
  return { kind: 'asset', asset };
}

export function isDiffLanguage(language: string): boolean {
  return /^(diff(-.+)?|patch|udiff)$/.test(language);
}

export function formOf(
  frame: Frame,
  name: { readonly path: string; readonly bodyLines: number },
  lines: readonly string[],
): Form {
  const given = FORM_FLAGS.filter((key) => attributeOf(frame.attributes, key));
  if (given.length > 1 && given.join() !== 'append,whole') {
    throw new Problem(`a block cannot be both ${given.join(' and ')}`, {
      place: placeIn(frame.file, frame.opening),
      hint: 'Keep one of them.',
    });
  }
  const isDiff = isDiffLanguage(frame.language) && !/\.(diff|patch)$/.test(name.path);
  if (isDiff && given.length === 0) return DIFF_FORM;
  const marks = readMarks(lines, frame.attributes, frame.file.lines, name.bodyLines);
  if (given.length === 0) return marks ?? { kind: 'listing' };
  // Numbers on the fence are no part of the text, so they hold for a whole file too.
  const isNumbered = marks?.kind === 'marked' && marks.style !== 'comment';
  if (isNumbered && (given[0] === 'whole' || marks.rows.some(({ sign }) => sign === '-'))) return marks;
  return { kind: given[0] === 'whole' ? 'listing' : given[0] };
}
