import test from 'ava';
import { refusalOf, undecidedIn } from '../../dist/lib/complete/replay/shell/permissions.js';
import { builtinFor } from '../../dist/lib/complete/replay/builtins/index.js';
import { CommandRules } from '../../dist/lib/guide/shell/rules.js';
import { fence } from '../support/markdown.js';
import { actionsIn, follow, script } from '../support/reader.js';

const SKIP = { commands: { '*': 'skip' } };
const undecided = (text, commands, all) =>
  undecidedIn(actionsIn(script(text)), new CommandRules(builtinFor, commands, all));
const commandsIn = (body, language = 'sh') => actionsIn(fence(language, `${body}\n`)).map(({ text }) => text);

test('"*" skips the other programs, and leaves built-ins and longer prefixes alone', (t) => {
  const text = 'npm i && touch a\nsudo make\nnpm start\nls\ndel a\nmkdir d\ntouch d/b\nship <your app>';
  const { files, records, warnings } = follow(script(text), { commands: { '*': 'skip', del: { as: 'rm' } } });
  t.deepEqual(files, { 'd/b': '' });
  t.deepEqual(
    records.map(({ command }) => command),
    ['npm i', 'sudo make', 'npm start', 'ship <your app>'],
  );
  t.deepEqual(warnings, []);
  t.deepEqual(undecided('npm i\nnpm start', { '*': 'skip', npm: 'run' }), []);
  t.true(follow(script('npm i'), { commands: { '*': 'skip', npm: 'run' } }).machine.isBlind);
});

test('"*": run leaves servers and sudo undecided, and the refusal offers "*"', (t) => {
  const left = undecided('make\nnpm start\nsudo make', { '*': 'run' });
  t.deepEqual(
    left.map(({ command }) => command),
    ['npm start', 'sudo make'],
  );
  t.regex(refusalOf(left).hint, /"\*": "skip"/);
});

test('"*" warns where files are lost, and hides no commit and no fault of a built-in', (t) => {
  for (const text of ['gen > a', 'gen | tee a', 'if true; then touch a; fi'])
    t.regex(follow(script(text), SKIP).warnings[0].message, /files that it would write/);
  t.throws(() => follow(script('if true; then git commit -m x; fi'), SKIP), { message: /makes no step/ });
  t.throws(() => follow(script("say it's\ntouch a"), SKIP), { message: /cannot be read/ });
  t.throws(() => follow(script('cd <name>'), SKIP), { message: /placeholder/ });
});

test('a placeholder stops only a command that would run', (t) => {
  for (const text of [
    'git remote add origin https://example.com/<your name>/tea.git',
    'git config --global user.email <you@example.com>',
    'git push \\\n  origin <branch>',
    'ls {your folder}',
  ])
    t.deepEqual(follow(script(`${text} && touch a`)).files, { a: '' });
  t.deepEqual(follow(script('touch a && ship <app>'), { commands: { ship: 'skip' } }).files, { a: '' });
  t.deepEqual(follow(script('fetch <url> && cd <it>'), { commands: { fetch: 'skip' } }).files, {});
  t.throws(() => follow(script('git push <remote> && touch <file>')), { message: /<file> looks like a placeholder/ });
  t.deepEqual(follow(script('echo "<b>" > a\ncat <a >b')).files, { a: '<b>\n', b: '<b>\n' });
});

for (const prompt of [
  '~ ',
  '(venv) ~ ',
  '~/app> ',
  '➜  app git:(main) ✗ ',
  '➜  ~ ',
  '➜ ',
  'λ ',
  '> ',
  'root@box:~# ',
  '/ # ',
]) {
  test(`the prompt "${prompt}"`, (t) => {
    t.deepEqual(commandsIn(`${prompt}./kettle on\nready\n${prompt}touch a\n${prompt.trim()}`), [
      './kettle on',
      'touch a',
    ]);
  });
}

test('what only looks like a bare prompt is none', (t) => {
  t.deepEqual(commandsIn('$ plan\n~ update\n> rm a'), ['plan']);
  t.deepEqual(commandsIn('~/bin/tool a\ncat > a <<E\n~ b\nE'), ['~/bin/tool a', 'cat > a <<E\n~ b\nE']);
  t.deepEqual(commandsIn('> log.txt\ntouch a'), ['> log.txt', 'touch a']);
  t.deepEqual(commandsIn('> npm test\n\n> tea@1.0.0 test\n> rm -r out'), ['npm test']);
  for (const output of ['> tea@1.0.0 test\n> ava', '➜  Local:   http://localhost/', 'sqlite> select 1;'])
    t.deepEqual(commandsIn(output), []);
  t.deepEqual(commandsIn('> mkdir a', 'console'), []);
});

test('a git setting that changes commits gets a warning, and others get none', (t) => {
  const warningsOf = (text) => follow(script(text), SKIP).warnings.map(({ message }) => message);
  for (const text of [
    'git config core.excludesFile ignores',
    'git config --global core.autocrlf input',
    'git config set core.filemode false',
    'git -c core.excludesfile=ignores add -A',
    'mkdir -p ~/.config/git && echo .env > ~/.config/git/ignore',
  ])
    t.regex(warningsOf(text).join(), /^a build does not follow [^,]+, so[^,]+$/);
  for (const text of ['user.name Bo', 'core.autocrlf false', 'core.excludesFile', '--unset core.autocrlf true'])
    t.deepEqual(warningsOf(`git config ${text}`), []);
});
