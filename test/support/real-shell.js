// Runs the same commands through the built-ins and through real bash and git.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { Problem } from '../../dist/lib/model/problem.js';
import { isTree, MODE } from '../../dist/lib/model/tree.js';
import { historyOf } from '../../dist/lib/complete/replay/history.js';
import { CommandFailure } from '../../dist/lib/complete/replay/machine.js';
import { Desk } from './desk.js';
import { lastingFolder } from './environment.js';
import { actionsIn, newMachine, perform, script } from './reader.js';

/** The built-ins imitate GNU's tools, which differ from BSD's in small ways. */
export const hasGnuTools = /GNU/.test(spawnSync('cp', ['--version'], { encoding: 'utf8' }).stdout);

const expectingFailure = (command) => command.replace(/$/m, ' # fails');

function attempt(before, command) {
  const machine = before.fork();
  try {
    perform(machine, actionsIn(script(command)));
    return { machine, warnings: historyOf(machine).warnings.slice(historyOf(before).warnings.length) };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { error };
  }
}

/** Where `git add -u` names a path that is there but not tracked, git 2.39 does nothing, and git 2.56 fails. */
const refusesUntracked =
  spawnSync('bash', ['-c', 'git init -q && touch a && git add -u a'], { cwd: lastingFolder('probe') }).status !== 0;

/** The built-in does as the older git, so a newer one cannot judge it there. */
function gitsDisagree(machine, command) {
  const paths = /^git add -u (.+)/.exec(command)?.[1];
  return refusesUntracked && paths !== undefined && !attempt(machine, `git rm -rf --cached ${paths}`).machine;
}

function staysInProject({ disk, folder, isBlind }) {
  const outside = disk.put('project', undefined);
  return (
    !isBlind &&
    /^project(\/|$)/.test(folder) &&
    isTree(disk.get(folder)) &&
    outside.entries.length === 1 &&
    outside.get('home')?.isEmpty
  );
}

function listTree(tree, prefix = '') {
  return tree.entries.flatMap(({ name, node }) =>
    isTree(node)
      ? [`${prefix}${name}/`, ...listTree(node, `${prefix}${name}/`)]
      : [`${prefix}${name} ${node.mode} ${node.blob.bytes.toString('latin1')}`],
  );
}

function listFolder(folder, prefix = '') {
  return fs.readdirSync(folder).flatMap((name) => {
    const [path, stats] = [join(folder, name), fs.lstatSync(join(folder, name))];
    if (name === '.git') return [];
    if (stats.isDirectory()) return [`${prefix}${name}/`, ...listFolder(path, `${prefix}${name}/`)];
    if (stats.isSymbolicLink()) return [`${prefix}${name} ${MODE.link} ${fs.readlinkSync(path, 'latin1')}`];
    return [`${prefix}${name} ${stats.mode & 0o100 ? MODE.executable : MODE.file} ${fs.readFileSync(path, 'latin1')}`];
  });
}

/** What the built-ins make of the commands. Those that they refuse, or that leave the project, are dropped. */
function inMemory(commands) {
  let machine = newMachine();
  const done = [];
  for (const command of commands) {
    const first = attempt(machine, command);
    if (first.machine && gitsDisagree(machine, command)) continue;
    const fails = first.error instanceof CommandFailure;
    const { machine: next, warnings } = fails ? attempt(machine, expectingFailure(command)) : first;
    if (!next || !staysInProject(next) || warnings.some(({ message }) => /amended/.test(message))) continue;
    // Where git fails, a build warns. The commits are compared all the same.
    done.push({
      command,
      mustFail: next.hasFailed,
      mayFail: warnings.some(({ message }) => /no changes/.test(message)),
    });
    machine = next;
  }
  const { steps } = historyOf(machine);
  const state = {
    stoppedAt: undefined,
    files: listTree(machine.project).sort(),
    index: [...machine.index.leaves()].map(([path, { mode, blob }]) => `${mode} ${blob.id} 0\t${path}`).sort(),
    commits: steps.map(({ tree, message }) => ({ tree: tree.id, message })),
    tags: steps.flatMap(({ tags }, i) => tags.map(({ name, message }) => `${name} ${i} ${message ?? ''}`)).sort(),
  };
  return { done, state };
}

function inBash(desk, done) {
  // Far down, and stopped at the first surprise, so that no stray `..` reaches a folder that is not the test's.
  const project = `${'deep/'.repeat(12)}project`;
  fs.mkdirSync(desk.path(project), { recursive: true });
  const lines = done.map(({ command, mustFail, mayFail }, i) => {
    const isExpected = mustFail ? '$? != 0' : mayFail ? '1' : '$? == 0';
    return `${command}\n((${isExpected})) && [[ $PWD/ == "$TOP"/* ]] || { echo ${i} >&3; exit; }\n`;
  });
  desk.write('run.sh', `set -o pipefail; TOP=$PWD; unset OLDPWD; git init -q --template=\n${lines.join('')}`);
  const { output } = spawnSync('bash', [desk.path('run.sh')], {
    cwd: desk.path(project),
    env: { ...process.env, HOME: desk.path('book'), LC_ALL: 'C.UTF-8' },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  const records = (command) => desk.bash(command, project).split('\0').slice(0, -1);
  const commits = records(`git log -z --reverse --format='%H %T %B' HEAD -- 2>/dev/null || true`);
  const tags = records(`git tag --format='%(refname:short) %(objectname)%(*objectname) %(contents)%00'`).map((tag) => {
    const [, name, object, commit, message] = /^\n?(\S+) (\w{40})(\w*) (.*)/s.exec(tag);
    return `${name} ${commits.findIndex((entry) => entry.startsWith(commit || object))} ${commit && message.trimEnd()}`;
  });
  return {
    stoppedAt: output[3] ? `${done[Number(output[3])].command}\n${output[2].slice(-200)}` : undefined,
    files: listFolder(desk.path(project)).sort(),
    index: records('git ls-files -sz').sort(),
    commits: commits.map((entry) => ({ tree: entry.slice(41, 81), message: entry.slice(82).replace(/\n+$/, '') })),
    tags: tags.sort(),
  };
}

export function runBothWays(commands) {
  const { done, state } = inMemory(commands);
  const desk = new Desk();
  try {
    return { done, ours: state, real: inBash(desk, done) };
  } finally {
    desk.remove();
  }
}
