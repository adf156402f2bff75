import test from 'ava';
import { warningAboutRoot } from '../../dist/lib/complete/replay/layout.js';
import { listing, marker, session } from '../support/markdown.js';
import { actionsIn, follow, newMachine } from '../support/reader.js';

const LAYOUTS = [
  ['where it starts', undefined, []],
  ['where it runs git init', undefined, ['mkdir shop', 'cd shop', 'git init']],
  ['what git init names', undefined, ['git init -b main shop', 'cd shop']],
  ['where git -C runs init', undefined, ['mkdir shop', 'git -C shop init', 'cd shop']],
  ['below the home', undefined, ['mkdir -p ~/dev/shop', 'cd ~/dev/shop', 'git init']],
  ['behind a variable', undefined, ['export APP=shop', 'mkdir $APP', 'cd "$APP"', 'git init']],
  ['behind $_', undefined, ['mkdir shop && cd $_', 'git init']],
  ['behind pushd', undefined, ['mkdir shop', 'pushd shop', 'git init']],
  ['given, and never named', '~/dev/shop', []],
  ['given, and entered though never made', '~/dev/shop', ['cd ~/dev/shop']],
  ['given, and made from above', '~/dev/shop', ['mkdir shop', 'cd shop']],
  ['given, and made from the home', '~/dev/shop', ['cd', 'mkdir dev', 'cd dev', 'mkdir shop', 'cd shop']],
  ['given as a name', 'shop', ['mkdir shop', 'cd shop']],
  ['given with a final slash', 'shop/', ['cd shop/']],
  ['given as an absolute path', '/srv/shop', ['mkdir -p /srv/shop', 'cd /srv/shop']],
];

for (const [name, root, opening] of LAYOUTS) {
  test(`the root is ${name}`, (t) => {
    const guide =
      session(...opening, 'mkdir src', 'cd src', 'touch b') + listing('a', 'a\n') + session('cd ..') + marker('One');
    const { steps } = follow(guide, { root });
    t.deepEqual(
      [...steps[0].tree.leaves()].map(([path]) => path),
      ['a', 'src/b'],
    );
  });
}

test('git outside the root is refused, with the root to pass', (t) => {
  const error = t.throws(() => follow(session('mkdir ~/shop', 'cd ~/shop') + marker('One')), { message: /outside/ });
  t.regex(error.hint, /~\/shop.*--root/);
});

test('a second git init elsewhere is refused', (t) => {
  t.throws(() => follow(session('git init', 'git init other')), { message: /not in the project's root/ });
});

test('an absolute root opens no other absolute path', (t) => {
  t.throws(() => follow(session('touch /srv/other'), { root: '/srv/shop' }), { message: /outside/ });
});

test('the top of the file system is no root', (t) => {
  t.throws(() => follow(session('true'), { root: '/' }), { message: /cannot be the root/ });
});

test('entering a folder gives a warning, unless the first file names that folder', (t) => {
  const warningWith = (path) => {
    const actions = actionsIn(session('cargo new shop', 'cd shop') + listing(path, 'a\n'));
    return warningAboutRoot(actions, newMachine({ actions }).setup);
  };
  t.regex(warningWith('src/main.rs').hint, /--root 'shop'/);
  t.is(warningWith('shop/src/main.rs'), undefined);
});

test('a variable that doubles before the first commit meets a limit at its line', (t) => {
  const error = t.throws(() => follow(session('a=12345678', ...Array(60).fill('a=$a$a'))), { message: /limit/ });
  t.true(error.place.line > 2);
});
