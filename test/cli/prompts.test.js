// Each prompt runs in a process of its own, whose input gets the next keys when their question is shown.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import test from 'ava';

const PROMPTS = new URL('../../dist/lib/cli/prompts.js', import.meta.url);
const [ENTER, DOWN, CTRL_C] = ['\r', '\x1b[B', '\x03'];

async function prompt(name, argument, replies) {
  const code = `import { ${name} } from ${JSON.stringify(PROMPTS)};
    console.log(JSON.stringify(await ${name}(${JSON.stringify(argument)})));`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', code], { timeout: 60_000 });
  const waiting = Object.entries(replies);
  let [stdout, shown] = ['', ''];
  child.stdout.on('data', (data) => {
    stdout += data;
    child.stdin.end();
  });
  child.stderr.on('data', (data) => {
    shown += data;
    if (waiting.length > 0 && shown.includes(waiting[0][0])) child.stdin.write(waiting.shift()[1]);
  });
  const [status] = await once(child, 'close');
  return { status, shown, answer: stdout ? JSON.parse(stdout) : undefined };
}

const undecided = (line, command, more) => {
  const [allow, skip] = [command.split(' ')[0], command.split(' ').slice(0, 2).join(' ')];
  return { place: { file: 'guide.md', line }, command, allow, skip, ...more };
};

test('Enter takes each suggestion', async (t) => {
  const { answer } = await prompt('askForGuide', {}, { 'the guide?': ENTER, 'config file?': ENTER, 'repo?': ENTER });
  t.deepEqual(answer, { guide: 'guide.md', repo: '../example' });
});

test('answers are trimmed, and a config spares the question about the repo', async (t) => {
  const { answer } = await prompt('askForGuide', {}, { 'the guide?': ` a.md ${ENTER}`, 'config file?': `rc${ENTER}` });
  t.deepEqual(answer, { guide: 'a.md', config: 'rc' });
});

test('Ctrl-C ends with 130', async (t) => {
  const { status, shown, answer } = await prompt('askForGuide', {}, { 'the guide?': CTRL_C });
  t.deepEqual([status, answer], [130, undefined]);
  t.regex(shown, /Nothing was written/);
});

test('each kind of command is asked about once, and a caution makes skipping the default', async (t) => {
  const commands = [
    undecided(1, 'npm install a'),
    undecided(2, 'npm install b'),
    undecided(3, 'npm start', { caution: 'may never end' }),
    undecided(4, 'make all'),
  ];
  const replies = { 'guide.md:1': ENTER, 'guide.md:3': ENTER, 'guide.md:4': DOWN + ENTER };
  const { answer, shown } = await prompt('askAboutCommands', commands, replies);
  t.deepEqual(answer, { 'npm install': 'run', 'npm start': 'skip', 'make all': 'skip' });
  t.notRegex(shown, /guide\.md:2/);
  t.true(shown.includes(`"commands": ${JSON.stringify(answer)}`));
});
