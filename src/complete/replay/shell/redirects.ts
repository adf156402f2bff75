import type { HereDoc, Redirection, Word } from 'unbash';
import { Blob } from '../../../model/blob.js';
import { Problem } from '../../../model/problem.js';
import { isTree } from '../../../model/tree.js';
import { joinBlobs, putFile, readFile, resolve, resolveFile } from '../disk.js';
import { CommandFailure, type Work } from '../machine.js';
import { type Expander, expandQuoted, expandText, expandWords } from './words.js';

export interface Streams {
  readonly input?: Blob;
  /** Where what is printed goes. */
  readonly output: Blob[];
  readonly outputFile?: string;
  /** Whether one of a program's two streams goes where it is not followed, so that what is shown is unknown. */
  readonly isSplit?: boolean;
  readonly errorFile?: string;
  readonly captures: 'nothing' | 'output' | 'both';
}

function* heredocText(expander: Expander, { body, delimiter, operator }: HereDoc): Work<string> {
  // `<<-` strips the tabs that the source has, and not those that a variable brings.
  const stripped = (text: string, startsLine = true): string =>
    operator !== '<<-' ? text : text.replace(startsLine ? /(^|\n)\t+/g : /(\n)\t+/g, '$1');
  if (delimiter?.quoted) return stripped(body.text);
  if (!body.parts) return stripped(body.text.replace(/\\([$`\\])|\\\n/g, '$1'));
  const parts = body.parts.map((part, i) =>
    part.type === 'Literal' ? { ...part, value: stripped(part.value, i === 0) } : part,
  );
  return yield* expandQuoted(expander, parts);
}

function* expandPath(expander: Expander, word: Word): Work<string> {
  const paths = yield* expandWords(expander, [word]);
  if (paths.length === 1) return paths[0];
  throw new CommandFailure(`${word.text} gives ${paths.length} words, and a redirection takes one`, {
    hint: 'Put quotes around it, and check its variables.',
  });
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
  let inputFile: string | undefined;
  for (const redirect of redirects) {
    if (redirect.type === 'HereDoc') {
      streams = { ...streams, input: Blob.of(yield* heredocText(expander, redirect)) };
      continue;
    }
    const { operator, target } = redirect;
    const path = !target ? '' : yield* (operator === '<<<' ? expandText : expandPath)(expander, target);
    const stream = redirect.descriptor?.type === 'FileDescriptor' ? redirect.descriptor.value : 1;
    if (operator === '<<<' || operator === '<') {
      inputFile = operator === '<' && path !== '/dev/null' ? resolve(machine, path) : undefined;
      if (inputFile !== undefined && isTree(machine.disk.get(inputFile)))
        throw new Problem(`${path} is a folder, and cannot be a command's input`, { hint: 'Name a file.' });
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
      const at = path === '/dev/null' ? undefined : resolveFile(machine, path);
      if (at !== undefined && (!operator.endsWith('>>') || !machine.disk.leaf(at)))
        putFile(machine, at, path, Blob.of(''));
      streams = { ...streams, isSplit: streams.isSplit || stream === 2 || at === undefined };
      if (stream === 2) {
        streams = { ...streams, errorFile: at && path };
        continue;
      }
      file = at === undefined ? undefined : { at, path };
      const captures = !file ? 'nothing' : operator[0] === '&' ? 'both' : 'output';
      streams = { ...streams, output: [], outputFile: at, captures };
    }
  }
  if (file && file.at === inputFile)
    throw new Problem(`this command reads ${file.path} while it writes to it`, {
      hint: 'Write to another file, then mv it.',
    });
  try {
    yield* body(streams);
  } finally {
    const old = file && machine.disk.leaf(file.at)?.blob;
    const blobs =
      old && streams.output.length > 0 && (old.bytes.length > 0 ? [old, ...streams.output] : streams.output);
    if (file && blobs) putFile(machine, file.at, file.path, joinBlobs(machine, blobs));
  }
}
