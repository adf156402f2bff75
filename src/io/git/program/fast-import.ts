import type { Blob } from '../../../model/blob.js';
import { encodeText } from '../../../model/files/raw-bytes.js';
import { groupBy } from '../../../model/groups.js';
import { type Leaf, MODE } from '../../../model/tree.js';
import type { NewCommit } from '../backend.js';
import { gitLines } from './run.js';

/** fast-import needs a branch to commit on. It is emptied at the end, so it is never written. */
const SCRATCH_REF = 'refs/repo-builder/import';

function quoted(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

/** The stream that makes the commits, and asks for their ids. Commit number n has the mark n + 1. */
export function importStream(commits: readonly NewCommit[], storedId: (blob: Blob) => string | undefined): Buffer {
  const chunks: Buffer[] = [];
  const idOf = ({ mode, blob }: Leaf): string | undefined => (mode === MODE.submodule ? blob.id : storedId(blob));
  const marks = new Map<string, string>();
  // fast-import stores each blob as a delta of the one before, so the versions of one file stand together.
  const all = commits.flatMap(({ changes }) => changes);
  for (const versions of groupBy(all, ({ path }) => path).values()) {
    for (const { after } of versions) {
      if (!after || idOf(after) !== undefined || marks.has(after.blob.id)) continue;
      const [mark, bytes] = [`:${commits.length + marks.size + 1}`, after.blob.bytes];
      marks.set(after.blob.id, mark);
      chunks.push(Buffer.from(`blob\nmark ${mark}\ndata ${bytes.length}\n`), bytes);
    }
  }
  const nameOf = (parent: string | number): string => (typeof parent === 'number' ? `:${parent + 1}` : parent);
  const texts = commits.map(({ parents, changes, author, committer, message }, at) => {
    const body = message === '' ? '' : `${message}\n`;
    return [
      parents.length === 0 ? `reset ${SCRATCH_REF}\n` : '',
      `commit ${SCRATCH_REF}\nmark :${at + 1}\nauthor ${author}\ncommitter ${committer}\n`,
      `data ${encodeText(body).length}\n${body}`,
      ...parents.map((parent, i) => `${i === 0 ? 'from' : 'merge'} ${nameOf(parent)}\n`),
      // Removals come first, because a file may take the place of a folder.
      ...changes.map(({ path, after }) => (after ? '' : `D ${quoted(path)}\n`)),
      ...changes.map(({ path, after }) =>
        after ? `M ${after.mode} ${idOf(after) ?? marks.get(after.blob.id)} ${quoted(path)}\n` : '',
      ),
      '\n',
    ].join('');
  });
  const questions = commits.map((_, at) => `get-mark :${at + 1}\n`);
  return Buffer.concat([...chunks, encodeText(`${texts.join('')}${questions.join('')}reset ${SCRATCH_REF}\n\ndone\n`)]);
}

export function identityVariables(author: string, committer: string): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const [role, identity] of Object.entries({ AUTHOR: author, COMMITTER: committer })) {
    const [, name, email, date] = /^(.*?) ?<(.*)> (.*)$/.exec(identity)!;
    for (const [key, value] of Object.entries({ NAME: name, EMAIL: email, DATE: `@${date}` }))
      variables[`GIT_${role}_${key}`] = value;
  }
  return variables;
}

/** fast-import cannot sign, so each commit that it made is made again, with the same tree, by commit-tree. */
export function signCommits(cwd: string, commits: readonly NewCommit[], unsigned: readonly string[]): string[] {
  const ids: string[] = [];
  for (const [at, { parents, author, committer, message }] of commits.entries()) {
    const flags = parents.flatMap((parent) => ['-p', typeof parent === 'number' ? ids[parent] : parent]);
    const input = encodeText(message === '' ? '' : `${message}\n`);
    const args = ['-c', 'i18n.commitEncoding=UTF-8', 'commit-tree', '-S', ...flags, `${unsigned[at]}^{tree}`];
    ids.push(gitLines(cwd, args, { input, variables: identityVariables(author, committer) })[0]);
  }
  return ids;
}
