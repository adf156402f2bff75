// The loader in bin/, around a bundle of one line.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desk, ROOT } from '../support/desk.js';

const bundleOf = (word) => `module.exports.word = '${word}';`;

/** Gives a function that loads the bundle, and tells its word and whether V8 took a cache. */
function cachedBundle(t) {
  const desk = new Desk(t);
  fs.cpSync(join(ROOT, 'bin'), desk.path('bin'), { recursive: true });
  desk.write('dist/cli/everyday.cjs', bundleOf('old'));
  const node = (code) => execFileSync(process.execPath, ['-p', code], { cwd: desk.folder, encoding: 'utf8' }).trim();
  node(`require('./bin/bundle.js').load('check').saveCache()`);
  const load = (before = '') =>
    node(`${before}; let script;
      vm.Script = class extends vm.Script { constructor(...args) { script = super(...args); } };
      require('./bin/bundle.js').load('check').exports.word + ' ' +
        ({ undefined: 'compiled', false: 'cached', true: 'rejected' })[script.cachedDataRejected]`);
  return { desk, load };
}

test('an unchanged bundle starts from its cache', (t) => {
  t.is(cachedBundle(t).load(), 'old cached');
});

test('an edit of equal length runs the new code', (t) => {
  const { desk, load } = cachedBundle(t);
  desk.write('dist/cli/everyday.cjs', bundleOf('new'));
  t.is(load(), 'new compiled');
});

test('another version of Node does not read the cache', (t) => {
  t.is(cachedBundle(t).load(`Object.defineProperty(process, 'version', { value: 'v99.0.0' })`), 'old compiled');
});

test('the real bundle can import a config that is an ES module', (t) => {
  const desk = new Desk(t);
  desk.write('book/config.mjs', `export default await Promise.resolve({ guide: 'named-in-config.md' });`);
  t.regex(desk.cli(['check', '--guide-only', '--config', 'config.mjs']).stderr, /named-in-config\.md/);
});
