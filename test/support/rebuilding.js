// What the tests of a second build share.
import assert from 'node:assert/strict';
import { Refusal } from '../../dist/lib/index.js';
import { Desk } from './desk.js';
import { listing, marker } from './markdown.js';

export const REFUSED = { instanceOf: Refusal };

/** A step named `name`, which writes that word to `name.txt`. */
export const step = (name) => listing(`${name}.txt`, `${name}\n`) + marker(name);
export const THREE = step('a') + step('b') + step('c');

export async function built(t, guide = THREE, config) {
  const desk = new Desk(t);
  desk.guide = guide;
  if (config) desk.config = config;
  await desk.build();
  return desk;
}

export function edit(desk, from, to) {
  assert.ok(desk.guide.includes(from), `the guide lacks ${from}`);
  desk.guide = desk.guide.replace(from, () => to);
}

/** Real git finds no fault, no garbage, and just this status. */
export function assertSound(t, desk, status = '', repo = 'repo') {
  t.is(
    desk.bash(
      // Newer versions of git call a folder garbage that their own `worktree add` makes.
      'exec 2>&1; git fsck --strict --no-dangling; git count-objects -v 2>&1 >/dev/null | sed "/worktrees.*refs$/d"; git status --porcelain',
      repo,
    ),
    status,
  );
}

/** The command fails as expected, and writes nothing. */
export async function assertStops(t, desk, command, expected) {
  const before = desk.snapshot();
  const error = await t.throwsAsync(command, expected);
  t.deepEqual(desk.snapshot(), before);
  return error;
}
