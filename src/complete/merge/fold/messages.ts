import { type Step, subjectOf } from '../../../model/step.js';

const PREFIX = /^(?:(?:fixup|squash|amend)! )+/;
const CO_AUTHOR = /^Co-authored-by: *(.*>)/gim;

export function isAutosquash({ message }: Step): boolean {
  return PREFIX.test(message);
}

/** The step that a `fixup!`, `squash!` or `amend!` commit names, or -1. */
export function namedBy(fix: Step, steps: readonly Step[]): number {
  if (!isAutosquash(fix)) return -1;
  const name = subjectOf(fix).replace(PREFIX, '');
  const exact = steps.findLastIndex((step) => subjectOf(step) === name);
  return exact >= 0
    ? exact
    : steps.findLastIndex(
        (step) => subjectOf(step).startsWith(name) || (name.length >= 4 && step.commit?.startsWith(name)),
      );
}

/** As in a rebase, the body of a `squash!` is added to the message, and that of an `amend!` replaces it. */
export function messageAfter(message: string, fix: Step): string {
  const body = fix.message.replace(/^.*\n*/, '');
  if (body === '' || fix.message.startsWith('fixup! ')) return message;
  return fix.message.startsWith('amend! ') ? body : `${message}\n\n${body}`;
}

export function coAuthorsIn(message: string): string[] {
  return [...message.matchAll(CO_AUTHOR)].map(([, person]) => person);
}

/** Adds a trailer for each helper who is no author of the step yet. */
export function withCoAuthors(message: string, authors: readonly string[], helpers: readonly string[]): string {
  const addressOf = (person: string): string => person.slice(person.lastIndexOf('<')).toLowerCase();
  const known = new Set([...authors, ...coAuthorsIn(message)].map(addressOf));
  const trailers = helpers
    .filter((person) => !known.has(addressOf(person)) && known.add(addressOf(person)))
    .map((person) => `Co-authored-by: ${person}`);
  if (trailers.length === 0) return message;
  const endsWithTrailers = /\n(?:\n[\w-]+: .*)+$/.test(message);
  return `${message}${endsWithTrailers ? '\n' : '\n\n'}${trailers.join('\n')}`;
}
