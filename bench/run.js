// Times whole processes beside their baselines. Usage: npm run bench [-- small large open wide huge edits bash]
// With AGAINST=FOLDER, a built checkout of another version runs each job too.
import os from 'node:os';
import { fileURLToPath } from 'node:url';
import {
  bareGuideFor,
  diffSteps,
  growingSteps,
  guideFor,
  listingSteps,
  scriptFor,
  streamFor,
  withSecondStepAmended,
} from './histories.js';
import { measure, product, report, run, shell, write } from './timing.js';

const IMPORT = 'git init -q -b main repo && cd repo && git fast-import --quiet < ../stream && git reset -q --hard';
const AS_BUILT = 'rm -rf repo; cp -a built repo; cp written.md guide.md; cp written.lock guide.md.lock';
const edit = (page) => `printf '\\nAn edit, %s.\\n' "$RANDOM$RANDOM" >> ${page}`;

const JOBS = {
  import: { name: 'git fast-import, with checkout', prepare: 'rm -rf repo', words: shell(IMPORT) },
  build: { name: 'build', prepare: 'rm -rf repo guide.md.lock; cp written.md guide.md', words: product('build') },
  recorded: { name: 'check, with nothing changed', isRepeated: true, words: product('check') },
  check: { name: 'check after an edit', prepare: edit('guide.md'), words: product('check') },
  sync: { name: 'sync to a new guide', prepare: `rm -rf repo guide.md*; ${IMPORT}`, words: product('sync') },
  amend: {
    name: 'sync after amending step 2',
    prepare: `${AS_BUILT}; cd repo; git fast-import --quiet --force < ../amended; git reset -q --hard`,
    words: product('sync'),
  },
  link: { name: 'link', prepare: `${AS_BUILT}; rm -f bare.md.lock`, words: product('link', 'bare.md') },
  audit: { name: 'audit of the linked guide', prepare: AS_BUILT, words: product('audit', 'bare.md'), isAlone: true },
  linked: { name: 'check of the linked guide, edited', prepare: edit('bare.md'), words: product('check', 'bare.md') },
};
const EVERYDAY = ['build', 'check', 'sync'];

/** Writes the history in each of its spellings, and measures the jobs on it. */
function measureHistory(title, steps, jobs, rounds, everyday = []) {
  const guide = guideFor(steps);
  write({ 'written.md': guide, 'bare.md': bareGuideFor(steps) });
  write({ stream: streamFor(steps), amended: streamFor(withSecondStepAmended(steps)) });
  run(shell('rm -rf repo built guide.md*; cp written.md guide.md'));
  run(product('build'));
  run(shell('mv repo built; cp guide.md.lock written.lock'));
  console.log(`\n${title} (guide of ${(guide.length / 1e6).toFixed(1)} MB)`);
  const keys = Object.keys(jobs);
  const list = keys.map((key) => ({ ...jobs[key], keepsPace: everyday.includes(key) }));
  return Object.fromEntries(measure(list, rounds).map((job, i) => [keys[i], job]));
}

function small() {
  const { build, recorded, check, sync } = JOBS;
  const jobs = { node: { name: 'node -e 0', words: [process.execPath, '-e', '0'] }, build, recorded, check, sync };
  const { node, ...times } = measureHistory('20 steps', listingSteps(20), jobs, 31, EVERYDAY);
  report(node);
  for (const [key, job] of Object.entries(times)) report(job, node, { recorded: 2.5 }[key]);
}

let atThousand;

function large() {
  const { import: baseline, ...times } = measureHistory('1,000 steps', listingSteps(1000), JOBS, 9, EVERYDAY);
  report(baseline);
  for (const [key, job] of Object.entries(times))
    report(job, key === 'audit' ? times.link : baseline, { recorded: 0.7, audit: 2 }[key]);
  return (atThousand = times);
}

function open() {
  const script = fileURLToPath(new URL('open-workspace.js', import.meta.url));
  const steps = listingSteps(1000);
  console.log('\n1,000 steps in 20 pages');
  write({ stream: streamFor(steps) });
  for (const [kind, guideOf, command] of [
    ['complete', guideFor, 'build'],
    ['linked', bareGuideFor, 'link'],
  ]) {
    run(shell(`rm -rf repo page*; ${command === 'link' ? IMPORT : ''}`));
    for (let page = 0; page < 20; page++)
      write({ [`page${page}.md`]: guideOf(steps.slice(page * 50, page * 50 + 50)) });
    run(product(command, 'page*.md'));
    const job = { name: `cold check, ${kind}`, prepare: edit('page0.md'), words: product('check', 'page*.md') };
    const [cold] = measure([job], 9);
    const median = Number(run([process.execPath, script, 'page*.md', 'page0.md']).printed);
    report(cold);
    report({ name: 'open workspace, after an edit', median }, cold, 0.2);
  }
}

function huge() {
  const [smaller, jobs] = [atThousand ?? large(), { ...JOBS }];
  delete jobs.import;
  const times = measureHistory('10,000 steps, against the same job at 1,000', listingSteps(10_000), jobs, 3);
  for (const [key, job] of Object.entries(times)) report(job, smaller[key], 12, 1024);
}

function wide() {
  const { import: baseline, ...times } = measureHistory('1,000 steps, 5,000 files, diffs', diffSteps(1000), JOBS, 5);
  report(baseline);
  for (const job of Object.values(times)) report(job, baseline);
}

/** A linked guide in which every block is edited. */
function edits() {
  const [few, many] = [300, 3000].map((count) => {
    const { steps, guide, edited } = growingSteps(count);
    write({ stream: streamFor(steps), 'linked.md': guide, 'edited.md': edited });
    const fresh = `rm -rf repo bare.md.lock; cp linked.md bare.md; ${IMPORT}`;
    run(shell(fresh));
    run(product('link', 'bare.md'));
    run(shell('cp bare.md.lock linked.lock'));
    const build = `(${fresh}); cp edited.md bare.md; cp linked.lock bare.md.lock`;
    const jobs = [
      { name: `link of ${count} steps`, prepare: fresh, words: product('link', 'bare.md') },
      { name: `build of ${count} edited blocks`, prepare: build, words: product('build', 'bare.md') },
    ];
    return measure(
      jobs.map((job) => ({ ...job, isAlone: count > 1000 })),
      5,
    );
  });
  console.log('\n50 growing files, and a block for each step');
  for (const job of few) report(job);
  many.forEach((job, i) => report(job, few[i], 12, 1024));
}

function bash() {
  write({ 'steps.sh': scriptFor(listingSteps(1000)) });
  console.log('\n1,000 steps, by a script');
  report(
    measure([{ name: 'git add and git commit', prepare: 'rm -rf repo', words: ['bash', '-e', 'steps.sh'] }], 1)[0],
  );
}

const GROUPS = { small, large, open, huge, wide, edits, bash };
write({ gitconfig: '[user]\nname = Bench\nemail = bench@example.com\n[init]\ndefaultBranch = main\n' });
const git = run(['git', '--version']).printed.trim();
console.log(`Node ${process.version}, ${git}, ${os.availableParallelism()} × ${os.cpus()[0].model}`);
console.log(`${''.padEnd(40)}${['median', 'ratio', 'bound', 'peak memory'].map((cell) => cell.padStart(13)).join('')}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS)) GROUPS[name]();
