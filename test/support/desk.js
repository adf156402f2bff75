// A scratch folder with its own home, in which tests run the product and judge it with real git.
// The guide lives in book/ and the repo in repo/.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as api from '../../dist/lib/index.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin/run.js');

// Each test file is a process of its own, so the library and its children can share this environment.
for (const name of Object.keys(process.env))
  if (/^(GIT_|XDG_|FORCE_COLOR|SOURCE_DATE_EPOCH)/.test(name)) delete process.env[name];
const CACHE = fs.mkdtempSync(join(tmpdir(), 'desk-cache-'));
process.on('exit', () => fs.rmSync(CACHE, { recursive: true, force: true }));
Object.assign(process.env, {
  XDG_CACHE_HOME: CACHE,
  GIT_CONFIG_GLOBAL: join(ROOT, 'test/support/gitconfig'),
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_EDITOR: 'true',
  NO_COLOR: '1',
});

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
    const paths = this.bash(`git ls-tree -rz --name-only ${revision}`, repo).split('\0').slice(0, -1);
    const show = (path) =>
      spawnSync('git', ['cat-file', 'blob', `${revision}:${path}`], { cwd: this.path(repo), encoding: 'utf8' }).stdout;
    return Object.fromEntries(paths.map((path) => [path, show(path)]));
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
