import { once } from 'node:events';
import fs from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import test from 'ava';
import { Problem, Refusal } from '../../dist/lib/index.js';
import { deskWith, exported, section, serve, THREE_STEPS } from '../support/preview.js';
import { startCli, until } from '../support/running.js';

/** Unlike fetch, this sends the path and the Host header as they are given. */
async function ask(url, path, options) {
  const [response] = await once(request(url, { path, agent: false, ...options }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

const namesIn = (desk, folder) => fs.readdirSync(desk.path(folder), { recursive: true }).sort();

test('the server gives out the preview and nothing else, and only to its own page', async (t) => {
  const url = await serve(t, deskWith(t, THREE_STEPS));
  const statusOf = async (...how) => (await ask(url, ...how)).status;
  t.regex(url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  t.like(await ask(url, '/data/step-1.js'), {
    status: 200,
    headers: { 'cross-origin-resource-policy': 'same-origin' },
  });
  t.is(await statusOf('/', { headers: { host: `localhost:${new URL(url).port}` } }), 200);
  for (const path of [
    '/guide.md',
    '/../hook.sh',
    '/%2e%2e/hook.sh',
    '/data/../../hook.sh',
    '/data/constructor.js',
    '/%',
  ])
    t.is(await statusOf(path), 404, path);
  for (const host of ['example.com', 'localhost.example.com', '127.0.0.1.example.com'])
    t.is(await statusOf('/', { headers: { host } }), 403, host);
  t.is(await statusOf('/data/overview.js', { headers: { 'sec-fetch-site': 'cross-site' } }), 403);
  t.is(await statusOf('/', { method: 'POST' }), 405);
});

test('a port that is taken, or a guide that is missing, is an error', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  const port = Number(new URL(await serve(t, desk)).port);
  await t.throwsAsync(serve(t, desk, { port }), { instanceOf: Problem, message: /port \d+: it is in use/ });
  await t.throwsAsync(serve(t, desk, { guide: 'other.md' }), { instanceOf: Problem, message: /no such guide/ });
});

test('a preview that starts on a draft follows new chapters, the config and images', async (t) => {
  const desk = deskWith(t, '```js file="a.js"\n', 'ch1.md');
  desk.config = { guide: 'ch*.md' };
  const url = await serve(t, desk, { guide: undefined });
  const shows = (part, words) => until(async () => (await ask(url, `/data/${part}.js`)).body.includes(words));
  t.true(await shows('overview', '"place":"ch1.md:1"'));
  desk.guide = section('First', 'a.js', 'a\n', '![](a.png)');
  desk.write('book/ch2.md', section('Second', 'b.js', 'b\n'));
  await shows('overview', 'Second');
  await shows('step-1', 'Image not shown');
  desk.write('book/a.png', 'picture');
  await shows('step-1', btoa('picture'));
  desk.config = { gide: 'ch*.md' };
  await shows('overview', 'is not a config key');
});

test('an export replaces an earlier one, and leaves what others put beside it', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  await exported(desk);
  desk.write('site/CNAME', 'mine');
  desk.guide = section('Only', 'a.js', 'a\n');
  await exported(desk);
  await exported(desk, { out: '../fresh' });
  t.deepEqual(namesIn(desk, 'site'), [...namesIn(desk, 'fresh'), 'CNAME'].sort());
  const before = desk.snapshot('site/data');
  await exported(desk);
  t.deepEqual(desk.snapshot('site/data'), before);
});

test("a site is never written into git's own folder", async (t) => {
  const desk = deskWith(t, section('Only', 'a.js', 'a\n'));
  await desk.build();
  desk.bash('git clone -q --bare repo bare && ln -s repo/.git link', '.');
  const before = desk.snapshot();
  for (const more of [{ out: '../repo/.git/site' }, { out: '../link/site' }, { out: '../bare/site', repo: '../bare' }])
    await t.throwsAsync(exported(desk, more), { message: /inside git's own folder/ });
  t.deepEqual(desk.snapshot(), before);
});

test('an export never overwrites or removes a file that it did not write', async (t) => {
  const desk = deskWith(t, section('Only', 'a.js', 'a\n'));
  await exported(desk);
  desk.write('other/index.html', 'mine');
  desk.write('site/data/step-2.js', 'mine');
  desk.guide = THREE_STEPS;
  const before = desk.snapshot();
  for (const out of ['../other', '.', 'guide.md', '../site'])
    await t.throwsAsync(exported(desk, { out }), { instanceOf: Refusal }, out);
  t.deepEqual(desk.snapshot(), before);

  fs.rmSync(desk.path('site/data/step-2.js'));
  fs.appendFileSync(desk.path('site/.repo-builder-preview'), '../other/index.html\n');
  await exported(desk);
  t.is(desk.read('other/index.html'), 'mine');
});

test('a faulty guide exports nothing', async (t) => {
  const desk = deskWith(t, 'Only prose.\n');
  await t.throwsAsync(exported(desk), { instanceOf: Problem, message: /has no steps/ });
  t.false(desk.exists('site'));
});

test('the command prints its page or its address as JSON, and ends on Ctrl-C', async (t) => {
  const desk = deskWith(t, THREE_STEPS);
  const { stdout } = desk.cli(['preview', 'guide.md', '--out', '../site', '--json']);
  t.deepEqual(JSON.parse(stdout), { page: '../site/index.html', steps: 3, warnings: [] });
  const running = startCli(t, desk, ['preview', 'guide.md', '--port', '0', '--json']);
  await running.prints(/^}/m);
  t.regex((await ask(JSON.parse(running.stdout).url, '/')).body, /Content-Security-Policy/);
  t.is(await running.stop(), 130);
});

test('check loads none of the libraries that render and watch', (t) => {
  const desk = deskWith(t, THREE_STEPS);
  desk.write('spy.cjs', "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));");
  const loaded = (...args) => desk.cli(args, { env: { NODE_OPTIONS: `--require ${desk.path('spy.cjs')}` } }).stderr;
  const heavy = /highlight\.js|markdown-it|sanitize-html|textile-js|chokidar/;
  t.regex(loaded('preview', 'guide.md', '--out', '../site'), heavy);
  t.notRegex(loaded('check', 'guide.md', '--guide-only'), heavy);
});
