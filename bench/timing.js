// Runs jobs as whole processes in a scratch folder, and judges their times.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const BIN = join(ROOT, 'bin/run.js');
const PRELOAD = join(ROOT, 'bench/peak-memory.cjs');
/** The commit whose speed the everyday commands must keep. */
const REFERENCE = '6c6ecc7';
const MOST_SLOWDOWN = 1.1;

const folder = fs.mkdtempSync(join(os.tmpdir(), 'repo-builder-bench-'));
process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
// Variables such as NODE_EXTRA_CA_CERTS slow every start of Node, and would flatter the ratio to `node -e 0`.
const inherited = Object.entries(process.env).filter(([name]) => !/^(NODE|GIT)_/.test(name));
const env = {
  ...Object.fromEntries(inherited),
  GIT_CONFIG_GLOBAL: join(folder, 'gitconfig'),
  GIT_CONFIG_NOSYSTEM: '1',
  PEAK_MEMORY_FILE: join(folder, 'peak'),
  XDG_CACHE_HOME: join(folder, 'cache'),
};

export function write(files) {
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
}

/** Gives the time in milliseconds, and what was printed. */
export function run([program, ...args], options) {
  const started = performance.now();
  const ended = spawnSync(program, args, { cwd: folder, env, encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  if (ended.status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${ended.stdout}${ended.stderr}`);
  return { time: performance.now() - started, printed: ended.stdout };
}

export const shell = (script) => ['bash', '-ec', script];
export const product = (command, guide = 'guide.md') => [process.execPath, BIN, command, guide, '--repo', 'repo'];

/** It is built from git's history once, and kept. */
function referenceBin() {
  const copy = join(os.homedir(), '.cache/repo-builder-bench', REFERENCE);
  const unpack = `mkdir -p "$0" && git archive ${REFERENCE} | tar -x -C "$0" && cd "$0" && npm ci`;
  if (!fs.existsSync(join(copy, 'dist/lib/index.d.ts'))) run([...shell(unpack), copy], { cwd: ROOT, env: process.env });
  return join(copy, 'bin/run.js');
}

/** The other versions that run a job too, by their names. */
function versionsFor({ words, keepsPace, isAlone }) {
  if (words[1] !== BIN) return [];
  return [
    ...(keepsPace ? [[REFERENCE, referenceBin()]] : []),
    ...(process.env.AGAINST && !isAlone ? [['AGAINST', resolve(process.env.AGAINST, 'bin/run.js')]] : []),
  ];
}

const medianOf = (list) => list.toSorted((a, b) => a - b)[list.length >> 1];

/** The jobs take turns, so that a busy moment of the machine hits them all alike. */
export function measure(jobs, rounds) {
  const timed = ({ prepare }, words) => {
    if (prepare) run(shell(prepare));
    return run(words).time;
  };
  const all = jobs.map((job) => ({ job, times: [], others: versionsFor(job).map((version) => [...version, []]) }));
  for (let round = 0; round < rounds; round++)
    for (const { job, times, others } of all) {
      for (const [, bin, theirs] of others) theirs.push(timed(job, job.words.with(1, bin)));
      if (job.isRepeated) timed(job, job.words);
      times.push(timed(job, job.words));
    }
  return all.map(({ job, times, others }) => {
    const isOurs = job.words[1] === BIN;
    if (isOurs) timed(job, job.words.toSpliced(1, 0, '--require', PRELOAD));
    return {
      ...job,
      median: medianOf(times),
      others: others.map(([name, , theirs]) => [name, medianOf(times.map((time, i) => time / theirs[i]))]),
      mebibytes: isOurs ? Number(fs.readFileSync(env.PEAK_MEMORY_FILE, 'utf8')) / 1024 : undefined,
    };
  });
}

function verdict(value, bound, unit = '×') {
  if (bound === undefined) return '';
  if (!(value <= bound)) process.exitCode = 1;
  return `${bound}${unit} ${value <= bound ? 'met' : 'MISSED'}`;
}

export function report({ name, median, others = [], mebibytes }, baseline, bound, mostMebibytes) {
  const ratio = baseline && median / baseline.median;
  const cells = [
    `${median.toFixed(0)} ms`,
    ratio ? `${ratio.toFixed(2)}×` : '',
    verdict(ratio, bound),
    mebibytes ? `${mebibytes.toFixed(0)} MiB` : '',
  ];
  const remarks = [
    verdict(mebibytes, mostMebibytes, ' MiB'),
    ...others.map(([other, slowdown]) => `${slowdown.toFixed(2)}× ${other}: ${verdict(slowdown, MOST_SLOWDOWN)}`),
  ];
  console.log(
    `  ${name.padEnd(38)}${cells.map((cell) => cell.padStart(13)).join('')}  ${remarks.join('  ')}`.trimEnd(),
  );
}
