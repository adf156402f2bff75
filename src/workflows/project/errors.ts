import type { Guide } from '../../model/guide.js';
import { type Notice, Problem } from '../../model/problem.js';

export function unexpectedFailure({ message, stack }: Error): Problem {
  return new Problem(`unexpected failure: ${message}`, {
    detail: process.env.DEBUG ? stack : undefined,
    hint: 'This is a fault in repo-builder. DEBUG=1 shows where it happened.',
  });
}

export function throwNoSteps({ files, warnings }: Guide, causes: readonly Notice[] = []): never {
  throw new Problem('the guide has no steps: nothing in it changes a file', {
    place: { file: files[0].name, line: 1 },
    related: [...causes, ...warnings],
    hint: `Name the file of each block, as in ${files[0].format.namingExample}. See docs/guide-format.md for other spellings.`,
  });
}
