import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import ava from 'ava';
import { BIN } from '../support/desk.js';
import { EVERY_FORMAT } from '../support/formats.js';
import { fence, lineOf, listing, marker, session } from '../support/markdown.js';
import { isGone, until, VerifyDesk } from '../support/verifying.js';

const test = ava.serial;
const ALL = { allowAll: true, timeout: 30 };

/** It logs its own process id and that of a child, and is slow to listen. */
const SERVER = `const child = require('child_process').spawn('sleep', ['600'], { stdio: 'ignore' });
require('fs').appendFileSync(process.env.DESK + '/log', process.pid + '\\n' + child.pid + '\\n');
const server = require('http').createServer((request, response) => {
  console.log('GET ' + request.url);
  response.end('hello\\n');
});
setTimeout(() => server.listen(process.env.PORT, '127.0.0.1', () => console.log('Listening now')), 300);
`;
const CLIENT = `require('http').get('http://127.0.0.1:' + process.env.PORT, (response) => response.pipe(process.stdout));\n`;

async function listening() {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** A desk whose programs are outside the guide, so that a guide in any format can call `serve` and `get`. */
async function webDesk(t, name) {
  const desk = new VerifyDesk(t, name);
  const server = await listening();
  desk.port = server.address().port;
  await once(server.close(), 'close');
  const { PATH } = process.env;
  Object.assign(process.env, { PORT: desk.port, PATH: `${desk.path('bin')}:${PATH}` });
  t.teardown(() => (process.env.PATH = PATH));
  for (const [program, text] of Object.entries({ serve: SERVER, nodemon: SERVER, get: CLIENT }))
    desk.write(`bin/${program}`, `#!${process.execPath}\n${text}`, 0o755);
  return desk;
}

const block = (attributes, ...lines) => fence(`console ${attributes}`, lines.map((line) => `${line}\n`).join(''));
const READY = 'ready-text="Listening now"';
const step = (name) => listing('n', `${name}\n`) + marker(name);
const outcomes = ({ outputs }) => outputs.map(({ outcome }) => outcome);

async function assertEnded(t, desk, servers) {
  t.is(desk.logged.length, servers * 2);
  await until(() => desk.logged.every(isGone));
}

for (const { name, guideName, comment, shell, marker: commit } of EVERY_FORMAT)
  test(`${name}: a server is waited for, and is ended with its children when its step ends`, async (t) => {
    const desk = await webDesk(t, guideName);
    desk.guide = [`ready-port=${desk.port}`, READY]
      .map(
        (attribute, i) =>
          comment(`repo-builder: ${attribute}`) +
          shell([`$ touch file${i}`, '$ serve &', '$ get', 'hello']) +
          commit(`git add -A & git commit -m step${i}`),
      )
      .join('')
      .concat(comment(`repo-builder: ready-port=${desk.port}`), shell(['$ serve', '']), shell(['$ get', 'hello']));
    const result = await desk.verify(ALL);
    t.deepEqual([result.failures, result.warnings, outcomes(result)], [[], [], Array(3).fill('matches')]);
    await assertEnded(t, desk, 3);
  });

for (const [start, stop] of [
  ['serve &', 'kill %1'],
  ['serve &', 'kill -9 $!'],
  ['serve & PID=$!', 'kill -s INT "$PID" && wait $PID'],
  ['serve & echo $! > ../pid', 'kill $(cat ../pid)'],
  ['nohup serve 2>&1 &', 'kill $(jobs -p)'],
  ['serve | cat &', 'kill %serve'],
  ['(cd . && serve) &', 'kill %%'],
  ['(serve &)', 'fg'],
  ['if true; then serve; fi &', 'kill -- -$!'],
  ["sh -c 'serve &' &", 'kill %+'],
])
  test(`${start} is ended by ${stop}`, async (t) => {
    const desk = await webDesk(t);
    const run = block(`ready-port=${desk.port}`, `$ ${start}`, '$ get', 'hello', `$ ${stop}`);
    desk.guide = run + run + step('one');
    const result = await desk.verify(ALL);
    t.deepEqual([result.failures, result.warnings, outcomes(result)], [[], [], ['matches', 'matches']]);
    await assertEnded(t, desk, 2);
  });

test("a process id or a name in the guide reaches only the guide's own jobs", async (t) => {
  const desk = await webDesk(t);
  for (const name of ['kill', 'pkill', 'killall']) desk.write(`bin/${name}`, '#!/bin/sh\nexit 7\n', 0o755);
  const run = (stop) => block(READY, '$ serve &', '[1] 4242', 'Listening now', `$ ${stop}`, '[1]+  Terminated  serve');
  desk.guide = ['kill 4242', 'pkill -f serve', 'killall node', 'kill %1'].map(run).join('') + step('one');
  const result = await desk.verify(ALL);
  t.deepEqual([result.failures, outcomes(result)], [[], Array(4).fill('matches')]);
  await assertEnded(t, desk, 4);
});

test("a kill with a real process's id is the real program, and needs permission", async (t) => {
  const desk = await webDesk(t);
  desk.write('bin/kill', '#!/bin/sh\necho "real $1"\n', 0o755);
  desk.guide = block('', '$ PID=77', '$ kill $PID', 'real 77') + step('one');
  await t.throwsAsync(desk.verify(), { message: /kill 77 may not run without your permission/ });
  desk.config = { commands: { '*': 'run' } };
  t.deepEqual(outcomes(await desk.verify()), ['matches']);
});

test('a server that dies, stays silent or finds its port taken is a failure at its line', async (t) => {
  const desk = await webDesk(t);
  const failureOf = async (attributes, command) => {
    desk.guide = step('one') + block(attributes, `$ ${command} &`, '$ get', 'hello') + step('two');
    const { failures } = await desk.verify(ALL);
    t.deepEqual([failures.length, failures[0].place.line], [1, lineOf(desk.guide, `$ ${command}`)]);
    return `${failures[0].message}\n${failures[0].detail}`;
  };
  const dies = "sh -c 'echo no database >&2; exit 3'";
  t.regex(
    await failureOf(`ready-port=${desk.port}`, dies),
    /ended with status 3, and did not open port \d+\nno database/,
  );
  t.regex(await failureOf('', dies), /failed with status 3\nno database/);
  t.regex(await failureOf(READY, 'sleep 0'), /ended with status 0, and did not print "Listening now"/);
  t.regex(await failureOf(READY, 'no-such-server'), /cannot start no-such-server/);
  t.regex(
    await failureOf('ready-text=Never ready-timeout=0.5', 'sleep 600'),
    /did not print "Never" within 0.5 seconds, and was stopped/,
  );
  const other = await listening();
  t.teardown(() => other.close());
  t.regex(await failureOf(`ready-port=${other.address().port}`, 'serve'), /port \d+ is in use before serve starts/);
  t.deepEqual(desk.logged, []);
});

test("a later failure shows the server's output, and ends it", async (t) => {
  const desk = await webDesk(t);
  desk.guide = block(READY, '$ serve &', '$ get', "$ sh -c 'exit 4'") + step('one');
  const { failures } = await desk.verify(ALL);
  t.is(failures[0].detail, 'In the background, serve is running.\nListening now\nGET /');
  await assertEnded(t, desk, 1);
});

test('a job that fails after its start is reported', async (t) => {
  const desk = await webDesk(t);
  const crash = "sh -c 'echo up; until test -f go; do sleep 0.05; done; echo $$ > pid; echo crash; exit 5' &";
  const awaitCrash = "sh -c 'until test -s pid; do sleep 0.05; done; while kill -0 $(cat pid); do sleep 0.05; done'";
  desk.guide = block('ready-text=up', `$ ${crash}`, '$ touch go', `$ ${awaitCrash}`) + step('one');
  const { warnings } = await desk.verify(ALL);
  t.regex(warnings[0].message, /failed in the background with status 5$/);
  t.is(warnings[0].detail, 'up\ncrash');
});

for (const signal of ['SIGINT', 'SIGKILL'])
  test(`${signal} to verify ends the server and its children`, async (t) => {
    const desk = await webDesk(t);
    desk.guide = block(READY, '$ serve &', '$ sleep 600') + step('one');
    const args = [BIN, 'verify', 'guide.md', '--allow-all'];
    const child = spawn(process.execPath, args, { cwd: desk.path('book'), stdio: 'ignore' });
    await until(() => desk.logged.length === 2);
    child.kill(signal);
    await once(child, 'exit');
    await assertEnded(t, desk, 1);
  });

test('build runs the server for the commands after it; check and sync start nothing', async (t) => {
  const desk = await webDesk(t);
  desk.guide =
    block(`ready-port=${desk.port}`, '$ mkdir api', '$ cd api && serve > log 2>&1 &', '$ get > page') +
    block('', '$ get', 'stale', '$ kill %1') +
    step('one');
  t.deepEqual((await desk.build(ALL)).warnings, []);
  t.deepEqual(desk.files(), { 'api/log': 'Listening now\nGET /\nGET /\n', n: 'one\n', page: 'hello\n' });
  desk.bash('echo two > n && git commit -qam two');
  await desk.sync();
  t.true((await desk.check()).ok);
  await assertEnded(t, desk, 1);
  await desk.sync({ ...ALL, outputs: true });
  t.true(desk.guide.includes('$ cd api && serve > log 2>&1 &\n'));
  t.true(desk.guide.includes('$ get\nhello\n$ kill %1\n'));
  await assertEnded(t, desk, 2);
});

test('with nothing to wait for, a server does not hold up a build, and the build says that it ended it', async (t) => {
  const desk = await webDesk(t);
  desk.guide = session('sleep 600 &') + step('one');
  const { warnings } = await desk.build(ALL);
  t.regex(warnings[0].message, /^sleep 600 was still running in the background at the end of its step/);
});

test('short commands, built-ins and a line that commits still make their files', async (t) => {
  const desk = await webDesk(t);
  desk.guide =
    session("sh -c 'echo a > a' &", 'mkdir b & cd b & touch b & cd ..') +
    session("sh -c 'sleep 2.5; echo c > c' &", 'wait') +
    session("sh -c 'sleep 2.5; echo d > d' & git add -A & git commit -m one");
  t.deepEqual((await desk.build(ALL)).warnings, []);
  t.deepEqual(desk.files(), { a: 'a\n', 'b/b': '', c: 'c\n', d: 'd\n' });
  t.true((await desk.check()).ok);
});

test('a known server needs no decision of its own in the background, and kill does nothing where it is skipped', async (t) => {
  const desk = await webDesk(t);
  desk.guide = block(READY, '$ nodemon &', '$ wait', '$ kill $!') + step('one');
  await t.throwsAsync(desk.verify(), { message: /1 command that may not run/ });
  t.like(await desk.verify({ skip: ['nodemon'] }), { ok: true, guideCommands: { ran: 0, skipped: 1 } });
  t.like(await desk.verify(ALL), { ok: true, guideCommands: { ran: 1, skipped: 0 } });
  desk.guide = session('code . &') + step('one');
  await t.throwsAsync(desk.verify(ALL), { message: /1 command that may not run/ });
  await assertEnded(t, desk, 1);
});

test('attributes that make no sense are refused at their block', async (t) => {
  const desk = await webDesk(t);
  for (const [attributes, message, line = '$ serve &'] of [
    ['ready-port=0', /ready-port cannot be "0"/],
    ['ready-port=http', /ready-port cannot be/],
    ['ready-port=db.invalid:80', /ready-port cannot be/],
    ['ready-text=""', /ready-text is empty/],
    ['ready-timeout=5', /nothing to wait for/],
    ['ready-text=a ready-timeout=soon', /ready-timeout cannot be/],
    ['ready=3000', /"ready" is not an attribute/],
    ['ready_port=3000', /"ready_port" is not an attribute/],
    [READY, /several background commands/, '$ serve & serve &'],
  ]) {
    desk.guide = block(attributes, line) + step('one');
    t.like(await t.throwsAsync(desk.verify(), { message }), { exitCode: 2, place: { line: 1 } });
  }
});
