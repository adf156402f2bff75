import test from 'ava';
import { Desk } from '../support/desk.js';
import { PAST_LIMITS } from '../support/limits.js';

for (const [limit, { make, says, command = 'build' }] of Object.entries(PAST_LIMITS))
  test(`past the limit on ${limit}: a refusal, within a 1 GiB heap`, (t) => {
    const desk = new Desk(t);
    make(desk);
    const env = { NODE_OPTIONS: '--max-old-space-size=1024' };
    const { status, stderr } = desk.cli([command, 'guide.md', '--repo', '../repo'], { env });
    t.regex(stderr.slice(0, 2000), says);
    t.is(status, 2);
    t.false(desk.exists('book/guide.md.lock'));
  });
