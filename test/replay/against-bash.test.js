import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { commandSequences } from '../support/random-commands.js';
import { hasGnuTools, runBothWays } from '../support/real-shell.js';

const withGnu = hasGnuTools ? test : test.skip;
const { RUNS = 20, SEED = 2012 } = process.env;

withGnu('random commands fail where bash and git fail, and leave the same files, index, commits and tags', (t) => {
  let [offered, run, commits] = [0, 0, 0];
  const property = fc.property(commandSequences, (commands) => {
    const { done, ours, real } = runBothWays(commands);
    assert.deepEqual(ours, real);
    [offered, run, commits] = [offered + commands.length, run + done.length, commits + real.commits.length];
  });
  fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
  t.log(`${run} of ${offered} commands ran, and made ${commits} commits`);
  t.true(run > 0.9 * offered, 'refusing a command is no way to pass');
  t.true(commits > RUNS);
});
