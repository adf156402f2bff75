// Writes a list of steps, each { message, files, tags }, to a desk's repo with real git.
import { spawnSync } from 'node:child_process';

function data(content) {
  const bytes = Buffer.from(content);
  return [`data ${bytes.length}\n`, bytes, '\n'];
}

function quotedPath(path) {
  return `"${[...Buffer.from(path)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;
}

/** A file is its content, or { mode, content }. Equal leading steps get equal ids, as after a rebase. */
export function setHistory(desk, steps, repo = 'repo') {
  const stream = steps.flatMap(({ message, files, tags = [] }, i) => [
    `commit refs/heads/main\nmark :${i + 1}\ncommitter Test Author <author@example.com> 1700000000 +0000\n`,
    ...data(message === '' ? '' : `${message}\n`),
    'deleteall\n',
    ...Object.entries(files).flatMap(([path, file]) => {
      const { mode = '100644', content = file } = file.mode ? file : {};
      return mode === '160000'
        ? [`M ${mode} ${content} ${quotedPath(path)}\n`]
        : [`M ${mode} inline ${quotedPath(path)}\n`, ...data(content)];
    }),
    ...tags.map((tag) => `reset refs/tags/${tag}\nfrom :${i + 1}\n`),
  ]);
  const script = `[ -e ${repo}/.git ] || git init -q ${repo}; cd ${repo}; tags=$(git tag)
    [ -z "$tags" ] || git tag -d $tags; git fast-import --quiet --force; exec git reset -q --hard`;
  const input = Buffer.concat(stream.map((part) => Buffer.from(part)));
  const { status, stderr } = spawnSync('bash', ['-ec', script], { cwd: desk.folder, input });
  if (status !== 0) throw new Error(String(stderr));
}

/** The repo's steps, in the form that `setHistory` takes. For plain text files only. */
export function readHistory(desk, repo = 'repo') {
  const script = `git log --reverse --format='%x01%H%x02%B%x02%D%x02'; printf '\\3'; git grep -z '' $(git rev-list HEAD) || true`;
  const [log, rows] = desk.bash(script, repo).split('\x03');
  const lines = [...rows.matchAll(/^(\w{40}):([^\0]+)\0(.*)$/gm)];
  return log
    .split('\x01')
    .slice(1)
    .map((entry) => {
      const [id, message, refs] = entry.split('\x02');
      const files = {};
      for (const [, commit, path, line] of lines) if (commit === id) files[path] = `${files[path] ?? ''}${line}\n`;
      return {
        message: message.trimEnd(),
        files,
        tags: [...refs.matchAll(/tag: ([^,]+)/g)].map(([, tag]) => tag).sort(),
      };
    });
}
