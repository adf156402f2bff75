import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { ConfigSchema } from '../../dist/lib/io/config/schema.js';
import { referenceFiles } from '../../scripts/reference.js';
import { BIN, Desk, ROOT } from '../support/desk.js';

const read = (path) => fs.readFileSync(join(ROOT, path), 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('the generated reference is current; if not, run `npm run reference`', (t) => {
  for (const [path, text] of Object.entries(referenceFiles())) t.is(read(path), text);
});

test('the config page has every key', (t) => {
  const documented = [...read('docs/config.md').matchAll(/^\| `(\w+)` \|/gm)].map(([, key]) => key);
  t.deepEqual(
    documented.sort(),
    Object.keys(ConfigSchema.entries)
      .filter((key) => key !== '$schema')
      .sort(),
  );
});

test('links between pages lead somewhere, and the README lists every page', (t) => {
  const anchorsIn = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of PAGES) {
    const prose = read(page)
      .replace(/^(`{3,})[^]*?^\1$/gm, '')
      .replace(/`[^`\n]*`/g, 'code');
    for (const [link, path, anchor] of prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      t.true(fs.existsSync(join(ROOT, target)) && (!anchor || anchorsIn(target).includes(anchor)), `${page}: ${link}`);
    }
    if (page !== 'README.md') t.true(read('README.md').includes(`](${page})`), page);
  }
});

test('the tutorial prints what it shows', (t) => {
  const desk = new Desk(t);
  desk.write('bin/repo-builder', `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n`, 0o755);
  const env = { ...process.env, PATH: `${desk.path('bin')}:${process.env.PATH}`, XDG_CACHE_HOME: desk.path('cache') };
  const sessions = [...read('docs/tutorial.md').matchAll(/^```console\n([^]*?)^```/gm)]
    .map(([, text]) => text)
    .join('');
  const commands = [...sessions.matchAll(/^\$ (.*)\n((?:[^$].*\n)*)/gm)];
  t.true(commands.length > 10);
  for (const [, command, shown] of commands.filter(([, text]) => !text.startsWith('mkdir book'))) {
    const { status, stdout, stderr } = spawnSync('bash', ['-c', command], {
      cwd: desk.path('book'),
      env,
      encoding: 'utf8',
    });
    t.is(status, command.endsWith('# fails') ? 1 : 0, command + stderr);
    const pattern = shown
      .split(/\.\.\.\n?/)
      .map((part) => part.replace(/[^\w\s]/g, '\\$&'))
      .join('[^]*');
    t.regex(stdout, new RegExp(`^${pattern}$`));
  }
});

test('shell completion knows the commands and their flags', (t) => {
  const desk = new Desk(t);
  t.is(
    desk.cli(['autocomplete', 'bash'], {
      env: { XDG_CACHE_HOME: desk.path('cache'), REPO_BUILDER_CACHE_DIR: desk.path('cache') },
    }).status,
    0,
  );
  t.regex(desk.read('cache/autocomplete/functions/bash/repo-builder.bash'), /^sync .*--fold/m);
});
