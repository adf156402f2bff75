import test from 'ava';
import { LIMITS } from '../../dist/lib/model/limits.js';
import { Desk } from '../support/desk.js';
import { PAST_LIMITS } from '../support/limits.js';

for (const [limit, { make, says, scales, command = 'build' }] of Object.entries(PAST_LIMITS)) {
  // FULL_SIZE=1 adds the slow ones, as CI does.
  if (!scales || process.env.FULL_SIZE)
    test(`past the limit on ${limit}: a refusal, within a 1 GiB heap`, (t) => {
      const desk = new Desk(t);
      make(desk);
      const env = { NODE_OPTIONS: '--max-old-space-size=1024' };
      const { status, stderr } = desk.cli([command, 'guide.md', '--repo', '../repo'], { env });
      t.regex(stderr.slice(0, 2000), says);
      t.is(status, 2);
      t.false(desk.exists('book/guide.md.lock'));
    });

  if (scales)
    test.serial(`past a hundredth of the limit on ${limit}: a refusal`, async (t) => {
      const full = LIMITS[scales];
      t.teardown(() => (LIMITS[scales] = full));
      LIMITS[scales] = full / 100;
      const desk = new Desk(t);
      make(desk);
      const { message, exitCode } = await t.throwsAsync(desk[command]());
      t.regex(message.replace(`limit of ${full / 100} `, `limit of ${full} `), says);
      t.is(exitCode, 2);
      t.false(desk.exists('book/guide.md.lock'));
    });
}
