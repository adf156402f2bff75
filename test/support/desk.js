// A scratch folder with its own home, in which tests run the product and judge it with real git.
// The guide lives in book/ and the repo in repo/.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import './environment.js';
import * as api from '../../dist/lib/index.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin/run.js');

/** Copies a folder, with a small part of the system calls that `fs.cpSync` makes. */
export function copyFolder(from, to) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copyFolder(source, target);
    else if (entry.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), target);
    else fs.copyFileSync(source, target);
  }
}

export class Desk {
  /** Without `t`, the caller calls `remove`. */
  constructor(t, guideName = 'guide.md') {
    this.folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'desk-')));
    this.guideName = guideName;
    this.copies = 0;
    fs.mkdirSync(this.path('book'));
    t?.teardown(() => this.remove());
  }

  remove() {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  path(name) {
    return join(this.folder, name);
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  write(name, content, mode) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content, { mode });
  }

  get guide() {
    return this.read(`book/${this.guideName}`);
  }

  set guide(content) {
    this.write(`book/${this.guideName}`, content);
  }

  set config(value) {
    this.write('book/.repo-builderrc', JSON.stringify(value));
  }

  /** Runs a bash script, which must succeed, and gives what it printed. */
  bash(script, cwd = 'repo') {
    const { status, stdout, stderr } = spawnSync('bash', ['-ec', script], {
      cwd: this.path(cwd),
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    assert.equal(status, 0, `${script}\n${stdout}${stderr}`);
    return stdout;
  }

  /** Runs the command line with exactly these arguments. */
  cli(args, { cwd = 'book', env } = {}) {
    const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
      cwd: this.path(cwd),
      env: { ...process.env, ...env },
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    return { status, stdout, stderr };
  }

  /** The library's options for this desk. */
  options(more) {
    return { cwd: this.path('book'), guide: this.guideName, repo: '../repo', ...more };
  }

  build(more) {
    return api.build(this.options(more));
  }

  sync(more) {
    return api.sync(this.options(more));
  }

  check(more) {
    return api.check(this.options(more));
  }

  link(more) {
    return api.link(this.options(more));
  }

  /** The first-parent line, oldest first. */
  log(repo = 'repo', range = 'HEAD') {
    const entries = this.bash(`git log -z --first-parent --reverse --format='%H %T %B' ${range} --`, repo)
      .split('\0')
      .slice(0, -1);
    return entries.map((entry) => ({
      id: entry.slice(0, 40),
      tree: entry.slice(41, 81),
      message: entry.slice(82).replace(/\n+$/, ''),
    }));
  }

  /** Trees and messages, which is what a guide and a repo share. */
  shape(repo, range) {
    return this.log(repo, range).map(({ tree, message }) => ({ tree, message }));
  }

  messages(repo, range) {
    return this.log(repo, range).map(({ message }) => message);
  }

  /** A commit's files, as text by path. */
  files(revision = 'HEAD', repo = 'repo') {
    const entries = [...this.bash(`git ls-tree -rz ${revision}`, repo).matchAll(/\d+ (\w+) (\w+)\t([^\0]+)\0/g)];
    const input = entries.map(([, type, id]) => (type === 'blob' ? `${id}\n` : '')).join('');
    const options = { cwd: this.path(repo), input, maxBuffer: 1 << 28 };
    const { stdout } = spawnSync('git', ['cat-file', '--batch=%(objectsize)'], options);
    let at = 0;
    const next = () => {
      const start = stdout.indexOf('\n', at) + 1;
      const size = Number(stdout.toString('latin1', at, start));
      assert.ok(start > 0 && size >= 0, `git cannot read a file of ${revision}`);
      at = start + size + 1;
      return stdout.toString('utf8', start, start + size);
    };
    return Object.fromEntries(entries.map(([, type, , path]) => [path, type === 'blob' ? next() : '']));
  }

  /** Every file's content and time below a folder: equal before and after means that nothing was written. */
  snapshot(name = '.') {
    const files = fs
      .readdirSync(this.path(name), { recursive: true })
      .sort()
      .map((path) => [path, fs.lstatSync(this.path(join(name, path)))]);
    return files
      .filter(([, stats]) => stats.isFile())
      .map(([path, { mtimeMs }]) => [path, mtimeMs, fs.readFileSync(this.path(join(name, path)), 'latin1')]);
  }

  /** Builds a copy of the guide, with no lock, and gives the new repo's folder. */
  async buildAlone(more) {
    const copy = `copy${this.copies++}`;
    fs.cpSync(this.path('book'), this.path(`${copy}/book`), {
      recursive: true,
      filter: (path) => !path.endsWith('.lock') || path.includes('.assets'),
    });
    await api.build({ ...this.options(more), cwd: this.path(`${copy}/book`) });
    this.bash('git fsck --strict --no-dangling', `${copy}/repo`);
    return `${copy}/repo`;
  }

  /** The sides agree, no command writes anything, and the guide alone builds the repo's history. */
  async assertAgree(t, more) {
    const before = this.snapshot();
    t.deepEqual((await this.check(more)).findings, []);
    await this.sync(more);
    await this.build(more);
    t.deepEqual(this.snapshot(), before);
    t.deepEqual(this.shape(await this.buildAlone(more)), this.shape());
  }
}
