// A complete guide in three steps, for the commands that serve readers.
import assert from 'node:assert/strict';
import { Desk } from './desk.js';
import { fence } from './markdown.js';

export const UP = 'let count = 0;\n\nexport function up() {\n  count += 1;\n  return count;\n}\n';
export const DOWN = '\nexport function down() {\n  count -= 1;\n  return count;\n}\n';
export const README = '# Counter\n\nIt counts things.\n';

export const commit = (message) => `GIT: git add -A && git commit -m '${message}'\n\n`;
export const GUIDE = [
  '# A counter\n\n',
  fence('js file=src/counter.js', UP),
  commit('Start the counter'),
  fence('md file=README.md', README),
  commit('Describe it'),
  fence('js file=src/counter.js append', DOWN),
  commit('Count down'),
].join('');

export function counterDesk(t, guide = GUIDE, guideName) {
  return Object.assign(new Desk(t, guideName), { guide });
}

/** The number of the first line that has this text, or of a later one. */
export function lineOf(text, part, skipped = 0) {
  const found = text.split('\n').flatMap((line, at) => (line.includes(part) ? [at + 1] : []));
  assert.ok(found.length > skipped, part);
  return found[skipped];
}
