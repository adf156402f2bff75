// Histories for the tests of merge/, written as [message, changed files, tag names].
import { Blob } from '../../dist/lib/model/blob.js';
import { MODE, Tree } from '../../dist/lib/model/tree.js';
import { textsIn } from '../support/reader.js';

export function stepsOf(...rows) {
  let tree = Tree.EMPTY;
  return rows.map(([message, files, tags = []]) => {
    const parent = tree;
    for (const [path, text] of Object.entries(files)) tree = tree.set(path, { mode: MODE.file, blob: Blob.of(text) });
    return { message, parent, tree, tags: tags.map((name) => ({ name })) };
  });
}

/** One line for each word. */
export const lines = (words) => `${words.replaceAll(' ', '\n')}\n`;

export const shapeOf = (steps) => steps.map(({ message, tree, tags }) => ({ message, files: textsIn(tree), tags }));

export const A = ['A', { a: lines('one two three four five') }];
export const B = ['B', { b: lines('red green blue') }];
export const C = ['C', { c: lines('north south east west') }];
