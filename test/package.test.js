// What `npm pack` would ship has to work away from the source tree.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desk, ROOT } from './support/desk.js';
import { NETWORK } from './support/environment.js';

test("the installed tarball runs the command line, and the API page's example", (t) => {
  const desk = new Desk(t);
  const env = { ...process.env, ...NETWORK };
  const npm = (cwd, ...args) => execFileSync('npm', [...args, '--ignore-scripts'], { cwd, env, encoding: 'utf8' });
  // With scripts, packing would build dist/ again while other tests use it.
  const [{ filename }] = JSON.parse(npm(ROOT, 'pack', '--json', '--pack-destination', desk.folder));
  desk.write('package.json', '{ "private": true }');
  npm(desk.folder, 'install', '--prefer-offline', '--no-audit', '--no-fund', `./${filename}`);
  const node = (...args) => execFileSync(process.execPath, args, { cwd: desk.path('book'), encoding: 'utf8' });

  t.regex(node('../node_modules/.bin/repo-builder', 'init'), /wrote guide\.md/);
  desk.write('book/example.mjs', /```js\n([^]*?)```/.exec(fs.readFileSync(join(ROOT, 'docs/api.md'), 'utf8'))[1]);
  t.is(node('example.mjs'), '2 true\n');
  // These load their libraries from node_modules, and not from the bundle.
  node('../node_modules/.bin/repo-builder', 'build');
  node('../node_modules/.bin/repo-builder', 'preview', '--out', '../site');
  t.true(desk.exists('site/index.html'));
  // With no git, the bundle starts a worker from the library's files.
  const options = { cwd: desk.path('book'), env: { ...process.env, PATH: '' } };
  execFileSync(process.execPath, ['../node_modules/.bin/repo-builder', 'check'], options);
  t.regex(node('../node_modules/.bin/repo-builder', 'autocomplete', '--help'), /autocomplete/);
});
