import type { HereDoc, Redirection } from 'unbash';
import { Blob } from '../model/blob.js';
import { Problem } from '../model/problem.js';
import { joinBlobs, putFile, readFile, requireParent, resolve } from './disk.js';
import type { Work } from './machine.js';
import { type Expander, expandQuoted, expandText } from './words.js';

export interface Streams {
  readonly input?: Blob;
  /** Where what is printed goes. */
  readonly output: Blob[];
  readonly captures: 'nothing' | 'output' | 'both';
}

function* heredocText(expander: Expander, { body, delimiter, operator }: HereDoc): Work<string> {
  const unescaped = (): string => body.text.replace(/\\([$`\\])|\\\n/g, '$1');
  const text = delimiter?.quoted ? body.text : body.parts ? yield* expandQuoted(expander, body.parts) : unescaped();
  return operator === '<<-' ? text.replace(/(^|\n)\t+/g, '$1') : text;
}

/** Runs `body` with its streams redirected, and writes the files that take its output. */
export function* redirected(
  expander: Expander,
  redirects: readonly Redirection[],
  outer: Streams,
  body: (streams: Streams) => Work,
): Work {
  const { machine } = expander;
  let streams = outer;
  let file: { at: string; path: string } | undefined;
  for (const redirect of redirects) {
    if (redirect.type === 'HereDoc') {
      streams = { ...streams, input: Blob.of(yield* heredocText(expander, redirect)) };
      continue;
    }
    const path = redirect.target ? yield* expandText(expander, redirect.target) : '';
    const { operator } = redirect;
    const stream = redirect.descriptor?.type === 'FileDescriptor' ? redirect.descriptor.value : 1;
    if (operator === '<<<' || operator === '<') {
      streams = {
        ...streams,
        input: operator === '<<<' ? Blob.of(`${path}\n`) : path === '/dev/null' ? Blob.of('') : readFile(machine, path),
      };
    } else if (operator === '>&' && /^[12]$/.test(path)) {
      if (stream === 2 && streams.captures === 'output') streams = { ...streams, captures: 'both' };
      if (stream === 1 && path === '2') [streams, file] = [{ ...streams, output: [] }, undefined];
    } else if (/^<|>&/.test(operator) || stream > 2) {
      throw new Problem(`the redirection ${operator} is not supported`, {
        hint: "Put the command in bash -c '…', and allow bash.",
      });
    } else {
      const at = path === '/dev/null' ? undefined : resolve(machine, path);
      if (at !== undefined) {
        requireParent(machine, at, path);
        if (!operator.endsWith('>>') || !machine.disk.leaf(at)) putFile(machine, at, path, Blob.of(''));
      }
      if (stream === 2) continue;
      file = at === undefined ? undefined : { at, path };
      streams = { ...streams, output: [], captures: !file ? 'nothing' : operator[0] === '&' ? 'both' : 'output' };
    }
  }
  try {
    yield* body(streams);
  } finally {
    const old = file && machine.disk.leaf(file.at)?.blob;
    if (file && old && streams.output.length > 0) {
      putFile(
        machine,
        file.at,
        file.path,
        joinBlobs(machine, old.bytes.length > 0 ? [old, ...streams.output] : streams.output),
      );
    }
  }
}
