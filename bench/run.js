// Times whole processes beside their baselines. Usage: npm run bench [-- small large wide huge edits bash]
// With AGAINST=FOLDER, a built checkout of another version runs each job too.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { join, resolve } from 'node:path';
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

const BIN = fileURLToPath(new URL('../bin/run.js', import.meta.url));
const PRELOAD = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));
const OTHER_BIN = process.env.AGAINST && resolve(process.env.AGAINST, 'bin/run.js');
const IMPORT = 'git init -q -b main repo && cd repo && git fast-import --quiet < ../stream && git reset -q --hard';

const groups = process.argv.length > 2 ? process.argv.slice(2) : ['small', 'large', 'wide', 'huge', 'edits', 'bash'];
const folder = fs.mkdtempSync(join(os.tmpdir(), 'repo-builder-bench-'));
const at = (name) => join(folder, name);
// Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, and would flatter the ratio to `node -e 0`.
const inherited = Object.entries(process.env).filter(([name]) => !/^(NODE|GIT)_/.test(name));
const env = {
  ...Object.fromEntries(inherited),
  GIT_CONFIG_GLOBAL: at('gitconfig'),
  GIT_CONFIG_NOSYSTEM: '1',
  PEAK_MEMORY_FILE: at('peak'),
};

function run([program, ...args]) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd: folder,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return performance.now() - started;
}

const shell = (script) => ['bash', '-ec', script];
const product = (command, guide = 'guide.md') => [process.execPath, BIN, command, guide, '--repo', 'repo'];

/** The jobs take turns, so that a busy moment of the machine hits them all alike. */
function measure(jobs, rounds) {
  const [times, otherTimes] = [jobs.map(() => []), jobs.map(() => [])];
  const medianOf = (list) => list.sort((a, b) => a - b)[rounds >> 1];
  const timed = ({ prepare, words }) => {
    if (prepare) run(shell(prepare));
    return run(words);
  };
  for (let round = 0; round < rounds; round++)
    for (const [i, job] of jobs.entries()) {
      if (OTHER_BIN && job.against) otherTimes[i].push(timed({ ...job, words: job.words.with(1, OTHER_BIN) }));
      times[i].push(timed(job));
    }
  return jobs.map((job, i) => {
    const isOurs = job.words[1] === BIN;
    if (isOurs) timed({ ...job, words: job.words.toSpliced(1, 0, '--require', PRELOAD) });
    return {
      ...job,
      median: medianOf(times[i]),
      otherMedian: medianOf(otherTimes[i]),
      mebibytes: isOurs ? Number(fs.readFileSync(at('peak'), 'utf8')) / 1024 : undefined,
    };
  });
}

function report({ name, median, otherMedian, against, mebibytes }, baseline, must, mostMebibytes = Infinity) {
  const ratio = baseline && median / baseline.median;
  const isMet = ratio <= must && !(mebibytes > mostMebibytes);
  const isBehind = median / otherMedian > against;
  if ((must && !isMet) || isBehind) process.exitCode = 1;
  const cells = [
    `${median.toFixed(0)} ms`,
    ratio ? `${ratio.toFixed(2)}×` : '',
    mebibytes ? `${mebibytes.toFixed(0)} MiB` : '',
    must ? `${must}× ${isMet ? 'met' : 'MISSED'}` : '',
    otherMedian
      ? `  ${(median / otherMedian).toFixed(2)}× the other version, ${against}× ${isBehind ? 'MISSED' : 'met'}`
      : '',
  ];
  console.log(`  ${name.padEnd(34)}${cells.map((cell) => cell.padStart(12)).join('')}`);
}

function prepareHistory(title, steps) {
  const files = {
    'written.md': guideFor(steps),
    'bare.md': bareGuideFor(steps),
    stream: streamFor(steps),
    amended: streamFor(withSecondStepAmended(steps)),
  };
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(at(name), text);
  run(shell('rm -rf repo built guide.md*; cp written.md guide.md'));
  run(product('build'));
  run(shell('mv repo built; cp guide.md.lock written.lock'));
  console.log(`\n${title} (guide of ${(files['written.md'].length / 1e6).toFixed(1)} MB)`);
}

const AS_BUILT = 'rm -rf repo; cp -a built repo; cp written.md guide.md; cp written.lock guide.md.lock';
const JOBS = [
  { name: 'git fast-import, with checkout', prepare: 'rm -rf repo', words: shell(IMPORT) },
  {
    name: 'build',
    must: 2,
    against: 1.1,
    prepare: 'rm -rf repo guide.md.lock; cp written.md guide.md',
    words: product('build'),
  },
  { name: 'check', must: 1.5, against: 1.1, words: product('check') },
  {
    name: 'sync to a new guide',
    must: 3,
    against: 1.1,
    prepare: `rm -rf repo guide.md*; ${IMPORT}`,
    words: product('sync'),
  },
  {
    name: 'sync after amending step 2',
    must: 3,
    against: 1.1,
    prepare: `${AS_BUILT}; cd repo; git fast-import --quiet --force < ../amended; git reset -q --hard`,
    words: product('sync'),
  },
  {
    name: 'link',
    must: 4,
    against: 1.1,
    of: 'check',
    prepare: `${AS_BUILT}; rm -f bare.md.lock`,
    words: product('link', 'bare.md'),
  },
  { name: 'check of the linked guide', must: 1.5, against: 1.1, of: 'check', words: product('check', 'bare.md') },
];

/** A linked guide in which every block is edited. */
function measureEdits(count) {
  const { steps, guide, edited } = growingSteps(count);
  for (const [name, text] of Object.entries({ stream: streamFor(steps), 'linked.md': guide, 'edited.md': edited }))
    fs.writeFileSync(at(name), text);
  const fresh = `rm -rf repo bare.md.lock; cp linked.md bare.md; ${IMPORT}`;
  run(shell(fresh));
  run(product('link', 'bare.md'));
  run(shell('cp bare.md.lock linked.lock'));
  const build = `(${fresh}); cp edited.md bare.md; cp linked.lock bare.md.lock`;
  const against = count < 1000 ? 1.1 : undefined;
  return measure(
    [
      { name: `link of ${count} steps`, against, prepare: fresh, words: product('link', 'bare.md') },
      { name: `build of ${count} edited blocks`, against, prepare: build, words: product('build', 'bare.md') },
    ],
    3,
  );
}

try {
  fs.writeFileSync(at('gitconfig'), '[user]\nname = Bench\nemail = bench@example.com\n[init]\ndefaultBranch = main\n');
  console.log(
    `Node ${process.version}, ${spawnSync('git', ['--version']).stdout.toString().trim()}, ${os.availableParallelism()} × ${os.cpus()[0].model}`,
  );
  console.log(
    `${''.padEnd(36)}${['median', 'ratio', 'peak memory', 'must reach'].map((cell) => cell.padStart(12)).join('')}`,
  );
  if (groups.includes('small')) {
    prepareHistory('20 steps', listingSteps(20));
    run(shell(AS_BUILT));
    const [node, check] = measure([{ name: 'node -e 0', words: [process.execPath, '-e', '0'] }, JOBS[2]], 31);
    report(node);
    report(check, node, 3);
  }
  if (groups.includes('large') || groups.includes('huge')) {
    prepareHistory('1,000 steps', listingSteps(1000));
    const [baseline, ...large] = measure(JOBS, 5);
    report(baseline);
    for (const job of large) report(job, large.find(({ name }) => name === job.of) ?? baseline, job.must);
    if (groups.includes('bash')) {
      fs.writeFileSync(at('steps.sh'), scriptFor(listingSteps(1000)));
      report(
        measure(
          [{ name: 'bash with git add and git commit', prepare: 'rm -rf repo', words: ['bash', '-e', 'steps.sh'] }],
          1,
        )[0],
        baseline,
      );
    }
    if (groups.includes('huge')) {
      prepareHistory('10,000 steps, against the same job at 1,000', listingSteps(10_000));
      measure(JOBS.slice(1), 3).forEach((job, i) => report(job, large[i], 12, 1024));
    }
  }
  if (groups.includes('wide')) {
    prepareHistory('1,000 steps with 5,000 files and diff blocks', diffSteps(1000));
    const [baseline, ...wide] = measure(JOBS, 5);
    report(baseline);
    for (const job of wide) report(job, wide.find(({ name }) => name === job.of) ?? baseline);
  }
  if (groups.includes('edits')) {
    const [small, large] = [300, 3000].map(measureEdits);
    console.log('\n50 growing files, and a block for each step');
    for (const job of small) report(job);
    large.forEach((job, i) => report(job, small[i], 12));
  }
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
