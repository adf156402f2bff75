import test from 'ava';
import { Problem } from '../../dist/lib/model/problem.js';
import { fence, lineOf, listing, session } from '../support/markdown.js';
import { follow, script } from '../support/reader.js';
import { hasGnuTools, runBothWays } from '../support/real-shell.js';

const AS_IN_BASH = {
  'continuations and comments': ['echo one \\\n  two > a # no word', "echo '#' b#c > b"],
  'variables across blocks': ['NAME=shop', 'export DIR="src/$NAME"', 'mkdir -p $DIR', 'echo ${NAME}s > $DIR/${X:-a}'],
  'braces in braces': ['mkdir -p src/{app/{models,views},lib}', 'touch src/app/{models,views}/.keep f{08..10}'],
  'the last word': ['mkdir -p a/b && cd $_', 'touch c'],
  'cd -, pushd and popd': [
    'mkdir a b',
    'cd a',
    'cd ../b',
    'cd -',
    'touch x',
    'pushd ../b',
    'touch y',
    'popd',
    'touch z',
  ],
  'cd back out of a symlink': [
    'mkdir -p a/b',
    'ln -s a/b l',
    'cd l',
    'cd ..',
    'touch top',
    'cd -P l',
    'cd ..',
    'touch in',
  ],
  'a subshell keeps its folder': ['mkdir a', '(cd a; V=1; touch in)', 'touch "out${V:-}"'],
  'brackets in a route name': [
    'mkdir -p "app/[id]" app/\\(shop\\)',
    'touch app/[id]/page.js app/[...rest].js',
    'git add "app/[id]"',
  ],
  'globs pass over dot files': ['touch .env a B', 'echo * .e* [!a] *.none > list'],
  'a folder copied by its dot': ['mkdir -p t/sub out', 'touch t/.rc t/sub/a', 'cp -r t/. out', 'cp -r t new'],
  'a heredoc through tee': ['V=1', 'cat <<EOF | tee a b > /dev/null\n$V \\$V\nEOF'],
  'tabs that a variable brings to <<-': ["V=$'a\\n\\tb'", 'cat > a <<-EOF\n\t$V\n\tEOF'],
  'what follows a failure and &&': ['cd missing && touch no', 'cd missing || touch yes', 'rm missing yes'],
  'echo -e up to \\c': ["echo -e 'a\\tb\\cgone' > a", "printf '%-4s|%03d\\n' é 7 > b"],
  'comment lines in messages': ['touch a', 'git add a', "git commit -m '# kept'", "git tag v1 -m '# gone' -m stays"],
  'a folder that a deeper .gitignore takes back': [
    'mkdir -p d/e/e2',
    'touch d/e/a d/e/b.log d/e/e2/c',
    "printf 'e/\\n*.log\\n' > .gitignore",
    "echo '!e/' > d/.gitignore",
    'git add -A',
  ],
  'a tracked file in an ignored folder': [
    'mkdir d',
    'touch d/a',
    'git add d',
    'echo d > .gitignore',
    'echo 1 > d/a',
    'git add d/a',
  ],
};

for (const [name, commands] of Object.entries(AS_IN_BASH)) {
  (hasGnuTools ? test : test.skip)(`as in bash: ${name}`, (t) => {
    const { done, ours, real } = runBothWays(commands);
    t.is(done.length, commands.length);
    t.deepEqual(ours, real);
  });
}

test('prompts of all kinds start commands, and other lines are output', (t) => {
  const guide =
    fence('console', '$ touch a\ntouch output\n') +
    fence('zsh', '% touch b\n') +
    fence('sh', '(venv) ~/app$ touch c\n') +
    fence('', '$ touch d\n') +
    fence('powershell', 'touch windows\n');
  t.deepEqual(Object.keys(follow(guide).files), ['a', 'b', 'c', 'd']);
});

test('~ is a scratch home, also after a colon in an assignment', (t) => {
  const { files } = follow(script('echo hi > ~/note\nP=a:~/bin\ncat ~/note > a\necho $P "~" > b'));
  t.deepEqual(files, { a: 'hi\n', b: 'a:/scratch/home/bin ~\n' });
});

test('a variable that the guide never sets is empty, with a warning, whatever the real environment has', (t) => {
  process.env.FROM_OUTSIDE = 'secret';
  const { files, warnings } = follow(script('echo "[$FROM_OUTSIDE]" > a'));
  t.deepEqual(files, { a: '[]\n' });
  t.regex(warnings[0].message, /\$FROM_OUTSIDE is not set/);
});

test('commands that only look need no permission, and change nothing', (t) => {
  const looking = [
    'ls -la 2>/dev/null',
    'git status',
    'git log --oneline | head -3',
    'git branch -a',
    'git push -u origin main',
  ];
  const { machine, files } = follow(session(...looking, 'git config --global user.email "<a@example.com>"'));
  t.false(machine.isBlind);
  t.deepEqual(files, {});
  t.true(follow(session('ls > list')).machine.isBlind);
});

const REFUSED = [
  ['cd nowhere', /no such folder/],
  ['cd <name>', /placeholder/],
  ['echo "open', /cannot be read|never closed/],
  ['cat > a <<EOF\nno end', /never closed/],
  ['cat > a', /typed input/],
  ['touch /etc/motd', /outside the build's scratch space/],
  ['touch ../../a', /outside the build's scratch space/],
  ['ln -s / top && touch top/a', /outside the build's scratch space/],
  ['echo x > .git/config', /into \.git/],
  ['git add .git', /into \.git/],
  ['mv --backup a b', /no option --backup/],
  ['echo x > $(echo a b)', /gives 2 words/],
  ['echo x > a && cat a >> a', /while it writes/],
  ['cat < first > first', /while it writes/],
  ['mkdir d && cat < d', /is a folder/],
  ['git add -u first/', /matches no file/],
  ['echo $(cat missing) > a', /no such file/],
  ['cat missing | tee a', /no such file/],
  ['export A = 1', /not a variable's name/],
  ['touch f{1..999999}', /over the limit/],
  ['git add ":!a"', /pathspec/],
  ['git commit', /no message/],
  ['git commit -am two words', /takes no path/],
  ['G=git; $G commit -m x', /behind a variable/],
  ['if true; then git commit -m x; fi', /makes no step/],
];

for (const [command, cause] of REFUSED) {
  test(`refused at its line: ${command.split('\n')[0]}`, (t) => {
    const guide = listing('first', 'text\n') + script(command);
    const error = t.throws(() => follow(guide), { instanceOf: Problem, message: cause });
    t.deepEqual(error.place, { file: 'guide.md', line: lineOf(guide, command) });
    t.truthy(error.hint);
  });
}
