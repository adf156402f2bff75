import { Problem } from '../../model/problem.js';
import type { Config } from '../config/schema.js';
import type { Identities } from './backend.js';

function timestamp(): string {
  const fixed = process.env.SOURCE_DATE_EPOCH;
  if (fixed && !/^\d{1,12}$/.test(fixed))
    throw new Problem(`SOURCE_DATE_EPOCH is "${fixed}", which is no number of seconds`, {
      hint: 'Set it as `date +%s` prints it.',
    });
  if (fixed) return `${Number(fixed)} +0000`;
  const now = new Date();
  const minutes = Math.abs(now.getTimezoneOffset());
  return `${Math.floor(now.getTime() / 1000)} ${now.getTimezoneOffset() > 0 ? '-' : '+'}${String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, '0')}`;
}

const NOBODY = 'repo-builder <repo-builder@localhost>';

/** Who writes and who commits, each with the time: the config's author, or else the user as git knows them. */
export function identitiesFor(person: Config['author'], known: Identities = { signs: false }): Required<Identities> {
  const named =
    typeof person === 'object'
      ? `${person.name.replace(/[<>\n\0]/g, '').trim()} <${person.email.replace(/[<>\n\0]/g, '').trim()}>`
      : person;
  const [author, now] = [named ?? known.author ?? NOBODY, timestamp()];
  return { author: `${author} ${now}`, committer: `${named ?? known.committer ?? author} ${now}`, signs: known.signs };
}
