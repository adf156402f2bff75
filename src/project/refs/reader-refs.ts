import { relative } from 'node:path';
import { groupBy } from '../../model/groups.js';
import type { Place } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import { slugOf } from '../../text/slug.js';
import type { Settings } from '../settings.js';

/** The short names that `stepTags` and `chapterBranches` give one step. */
export interface ReaderRefs {
  readonly tags: readonly string[];
  readonly branches: readonly string[];
}

type Naming = Pick<Settings, 'stepTags' | 'chapterBranches' | 'guidePaths' | 'home' | 'nameOf'>;
type PlacedStep = { readonly message: string; readonly place: Place };
type Values = Readonly<Record<'number' | 'slug' | 'chapter', string>>;

/** A ref is a file, whose name may have 255 bytes. */
const LONGEST_VALUE = 100;

function shortened(text: string): string {
  const letters = [...text.normalize()].slice(0, LONGEST_VALUE);
  while (Buffer.byteLength(letters.join('')) > LONGEST_VALUE) letters.pop();
  return letters.join('').replace(/[-.]+$/, '');
}

/** A file's name without its extension, and with hyphens for what a ref cannot hold. `intro/index.md` is `intro`. */
function chapterName(path: string): string {
  const [file, folder] = path.split(/[/\\]/).reverse();
  const name = file.replace(/\.[^.]*$/, '');
  const words = (/^(_?index|readme)$/i.test(name) && folder && folder !== '..' ? folder : name)
    .replace(/\.(?=lock$)/, '-')
    .match(/[\p{L}\p{M}\p{N}_]+(?:[-.][\p{L}\p{M}\p{N}_]+)*/gu);
  return shortened(words?.join('-') ?? 'chapter');
}

function fill(pattern: string, values: Values): string {
  return pattern.replace(/\{(number|slug|chapter)\}/g, (_, key: keyof Values) => values[key]);
}

/** A name that repeats gets -2, -3 and so on. Letter case does not count, as on some file systems. */
function namesFrom(pattern: string, rows: readonly Values[]): string[] {
  const names = rows.map((row) => fill(pattern, row));
  const taken = new Set(names.map((name) => name.toLowerCase()));
  const counts = new Map<string, number>();
  return names.map((name) => {
    const key = name.toLowerCase();
    let count = (counts.get(key) ?? 0) + 1;
    while (count > 1 && taken.has(`${key}-${count}`)) count++;
    counts.set(key, count);
    return count > 1 ? `${name}-${count}` : name;
  });
}

/** Whether `stepTags` could have given a step this tag, at any place in any chapter. */
export function isStepTag({ stepTags }: Naming, step: Pick<PlacedStep, 'message'>, name: string): boolean {
  if (stepTags === undefined) return false;
  const values: Values = { number: '\\d+', slug: shortened(slugOf(subjectOf(step))), chapter: '[^/]+' };
  const source = fill(stepTags.replace(/[$()+.|]/g, '\\$&'), values);
  return new RegExp(`^${source}${stepTags.includes('{number}') ? '' : '(-\\d+)?'}$`).test(name);
}

/** The last step of each file that has steps. A linked chapter may glance at a step after the next one's end. */
function chapterEnds(files: readonly string[], steps: readonly PlacedStep[]): Map<string, number> {
  const own = groupBy([...steps.keys()], (at) => steps[at].place.file);
  let next = steps.length;
  const ends = [...new Set([...files, ...own.keys()])]
    .filter((file) => own.has(file))
    .reverse()
    .map((file) => [file, (next = own.get(file)!.findLast((at) => at < next) ?? own.get(file)!.at(-1)!)] as const);
  return new Map(ends.reverse());
}

/** The refs that the config's patterns give each of a guide's steps. */
export function readerRefs(settings: Naming, steps: readonly PlacedStep[]): ReaderRefs[] {
  const { stepTags, chapterBranches, guidePaths, home, nameOf } = settings;
  const refs = steps.map(() => ({ tags: [] as string[], branches: [] as string[] }));
  // The name of the config's own folder differs from clone to clone.
  const paths = new Map(guidePaths.map((path) => [nameOf(path), relative(home, path)]));
  const chapterOf = (file: string): string => chapterName(paths.get(file) ?? file);
  if (stepTags !== undefined) {
    const rows = steps.map((step, at) => ({
      number: String(at + 1),
      slug: shortened(slugOf(subjectOf(step))),
      chapter: chapterOf(step.place.file),
    }));
    namesFrom(stepTags, rows).forEach((name, at) => refs[at].tags.push(name));
  }
  if (chapterBranches !== undefined) {
    const ends = [...chapterEnds([...paths.keys()], steps)];
    const rows = ends.map(([file], at) => ({
      number: String(at + 1),
      slug: slugOf(chapterOf(file)),
      chapter: chapterOf(file),
    }));
    namesFrom(chapterBranches, rows).forEach((name, at) => refs[ends[at][1]].branches.push(name));
  }
  return refs;
}
