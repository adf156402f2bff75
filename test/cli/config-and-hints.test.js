import test from 'ava';
import { Desk } from '../support/desk.js';
import { listing, marker } from '../support/markdown.js';

const GUIDE = `# One\n\n${listing('a.txt', 'one\n')}${marker('One')}`;
const CONFIG = { guide: 'guide.md', repo: '../repo' };

function deskWith(t, config = CONFIG) {
  const desk = new Desk(t);
  desk.guide = GUIDE;
  if (config) desk.config = config;
  desk.said = (line, options) => {
    const { status, stdout, stderr } = desk.cli(line.split(' '), options);
    return `${stdout}${stderr}[${status}]`;
  };
  return desk;
}

async function committed(t, config) {
  const desk = deskWith(t, config);
  desk.cli(['build']);
  desk.bash('git init -q && git add -A && git commit -qm Guide', 'book');
  return desk;
}

test('help is a command', (t) => {
  const desk = deskWith(t);
  t.is(desk.said('help'), desk.said('--help'));
  t.regex(desk.said('help build'), /--until[^]*\[0\]$/);
});

test('only a near word gets a suggestion', (t) => {
  const desk = deskWith(t);
  for (const [line, meant] of [
    ['snyc', 'sync'],
    ['build --dryrun', '--dry-run'],
    ['check --stage', '--staged'],
    ['help biuld', 'build'],
    ['biuld --help', 'build'],
    ['log'],
    ['build --verbose'],
  ])
    t.is(/Did you mean "(.*)"/.exec(desk.said(line))?.[1], meant, line);
  for (const [key, hint] of [
    ['weaknames', /Did you mean "weakNames"/],
    ['allow', /"commands"/],
    ['run', /"verify"/],
    ['colour', /\n +docs\/config.md/],
  ]) {
    desk.config = { ...CONFIG, [key]: 'x' };
    t.regex(desk.said('build'), hint);
  }
});

test('~ is the home folder, and an address is no repo', (t) => {
  const desk = deskWith(t, { ...CONFIG, repo: '~/repo' });
  desk.cli(['build'], { env: { HOME: desk.folder } });
  t.deepEqual(desk.messages(), ['One']);
  for (const address of ['https://example.invalid/a.git', 'git@example.invalid:a.git'])
    t.regex(desk.said(`build --repo ${address}`), /is an address[^]*git clone[^]*\[2\]$/);
  t.is(desk.bash('ls', 'book'), 'guide.md\nguide.md.lock\n');
});

test("other tools' config is neither read nor run, and .config/ is searched", (t) => {
  const desk = deskWith(t, null);
  desk.write('book/package.json', '{ "devDependencies": { "repo-builder": "*" }, ]');
  desk.write('book/.config/config.js', 'throw new Error("run")');
  desk.write('book/.config/.repo-builderrc', 'guide: ../guide.md\nrepo: ../../repo\n');
  t.regex(desk.said('build'), /Built 1 step[^]*\[0\]$/);
});

for (const [name, script] of [
  ['repo-builder.config.cjs', (guide) => `module.exports = { guide: '${guide}', repo: require('./repo.cjs') };`],
  ['repo-builder.config.mjs', (guide) => `import repo from './repo.cjs';\nexport default { guide: '${guide}', repo };`],
])
  test(`check --staged runs ${name} as it is staged`, (t) => {
    const desk = deskWith(t, null);
    desk.write('book/repo.cjs', "module.exports = '../repo';");
    desk.write(`book/${name}`, script('guide.md'));
    desk.cli(['build']);
    desk.bash('git init -q && git add -A', 'book');
    desk.write(`book/${name}`, script('draft.md'));
    t.is(desk.said('check --staged'), 'In sync: 1 step.\n[0]');
  });

test("named files that give way to the config's guide are reported", (t) => {
  const desk = deskWith(t, { ...CONFIG, guide: ['guide.md', 'two.md'] });
  desk.write('book/two.md', listing('b.txt', 'b\n') + marker('Two'));
  desk.write('book/three.md', listing('c.txt', 'c\n') + marker('Three'));
  t.regex(desk.said('build guide.md'), /warning: guide.md: part of the config's guide, so all 2 of its files/);
  t.regex(desk.said('build guide.md two.md three.md'), /warning: three.md: not used/);
  t.notRegex(desk.said('build guide.md two.md'), /warning/);
});

test("the hook's advice ends, if it is followed to the letter", async (t) => {
  const desk = await committed(t);
  const advice = async () => (await desk.check({ staged: true })).findings[0]?.mend;
  desk.bash('echo two > a.txt && git commit -qa --amend --no-edit');
  t.regex(await advice(), /^repo-builder sync.*, then git add guide.md guide.md.lock$/);
  await desk.sync();
  t.is(await advice(), 'git add guide.md guide.md.lock');
  t.notRegex(desk.said('check --staged'), /changed (on|in)/);
  desk.bash('git add guide.md', 'book');
  t.is(await advice(), 'git add guide.md.lock');
  desk.bash(await advice(), 'book');
  t.is(await advice(), undefined);
});

test('check, sync and verify give a step the same line', async (t) => {
  const desk = await committed(t);
  desk.bash('git commit -q --amend -m Uno');
  const places = [(await desk.check()).findings[0], (await desk.sync()).changes[0]].map(({ place }) => place);
  places.push(JSON.parse(desk.cli(['verify', '--run', 'false', '--json']).stdout).failures[0].place);
  t.deepEqual(places, Array(3).fill({ file: 'guide.md', line: 3 }));
});

test("a config's ending may be in any letter case", (t) => {
  const desk = deskWith(t, null);
  const json = JSON.stringify(CONFIG);
  const texts = {
    'c.YAML': 'guide: guide.md\nrepo: ../repo\n',
    'c.Json': json,
    'c.JS': `module.exports = ${json}`,
    'c.MJS': `export default ${json}`,
  };
  for (const [name, text] of Object.entries(texts)) {
    desk.write(`book/${name}`, text);
    t.regex(desk.said(`build --config ${name}`), /\[0\]$/);
  }
  desk.write('book/c.toml', 'guide = "guide.md"\n');
  t.regex(desk.said('build --config c.toml'), /its name ends in \.toml[^]*JSON, YAML or JavaScript[^]*\[2\]$/);
});

test('usage lines have no empty alternative, and the command goes first', (t) => {
  const desk = deskWith(t);
  for (const command of ['sync', 'check', 'build']) t.notRegex(desk.said(`help ${command}`), /\|\s+[|\]]|\[\s*\|/);
  t.regex(desk.said('sync --undo --fold'), /cannot also be provided[^]*\[2\]$/);
  t.regex(desk.said('--repo ../ex check'), /command goes first[^]*repo-builder check --repo \.\.\/ex\n\[2\]$/);
});

test("a stray word or a mistyped name does not pass for the config's guide", async (t) => {
  const desk = await committed(t);
  for (const line of ['sync help', 'sync --allow node npm', 'init help'])
    t.regex(desk.said(line), /the config names another[^]*\[2\]$/);
  t.is(desk.bash('git status --short', 'book'), '');
  t.regex(desk.said('check nope.md'), /warning: nope.md: no such file exists/);
  t.regex(desk.said('build nope.md'), /no such guide\n.*Check the path\. /);
  t.regex(desk.said('sync gide.md'), /warning: gide.md: the config names another guide[^]*\[0\]$/);
  t.notRegex(desk.said('sync gide.md'), /warning/);
});

test('init keeps a ~ in the config', (t) => {
  const desk = deskWith(t, null);
  const options = { env: { HOME: desk.folder } };
  desk.said('init --repo ~/x', options);
  t.regex(desk.read('book/.repo-builderrc'), /^repo: "~\/x"$/m);
  t.notRegex(desk.said('init --repo ~/x', options), /warning/);
});
