import * as v from 'valibot';
import type { Lost } from '../../model/lock.js';

// The key "lost" of both kinds of lock. Each entry is a line: `"old -> new"`.

export const LostSchema = v.optional(
  v.pipe(
    v.array(v.pipe(v.string(), v.includes(' -> '))),
    v.transform((lines): Lost => new Map(lines.map((line) => line.split(' -> ', 2) as [string, string]))),
  ),
);

export function storedLost(lost: Lost | undefined): string[] | undefined {
  return lost?.size ? [...lost].map((pair) => pair.join(' -> ')).sort() : undefined;
}
