import { tmpdir } from 'node:os';
import { Problem } from '../../model/problem.js';
import type { Config } from '../config/schema.js';
import { askGit } from './command.js';
import type { Location } from './location.js';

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

/** Who commits, and when: from config, else as git knows the user. */
export function identityFor(author: Config['author'], location: Location | undefined): string {
  if (typeof author === 'string') return `${author} ${timestamp()}`;
  const settings = author
    ? ''
    : (askGit(['config', '--get-regexp', '^user\\.(name|email)$'], location?.gitDir ?? tmpdir())?.toString() ?? '');
  const part = (key: 'name' | 'email', fallback: string): string => {
    const configured = settings
      .split('\n')
      .findLast((line) => line.startsWith(`user.${key} `))
      ?.slice(key.length + 6);
    return (author?.[key] ?? (process.env[`GIT_AUTHOR_${key.toUpperCase()}`] || configured || fallback))
      .replace(/[<>\n\0]/g, '')
      .trim();
  };
  return `${part('name', 'repo-builder')} <${part('email', 'repo-builder@localhost')}> ${timestamp()}`;
}
