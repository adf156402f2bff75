import { spawnSync } from 'node:child_process';
import { setTimeout as pause } from 'node:timers/promises';
import { bytesOf } from '../../dist/lib/guide/guide-file.js';
import { refreshOutputs } from '../../dist/lib/complete/sync/outputs.js';
import { Project } from '../../dist/lib/project/project.js';
import { settingsFor } from '../../dist/lib/project/settings.js';
import { verify } from '../../dist/lib/workflows/verify.js';
import { Desk } from './desk.js';

export async function until(condition) {
  while (!condition()) await pause(20);
}

/** A process that has ended may stay listed until something reaps it. */
export function isGone(pid) {
  return /^Z?$/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout.trim().slice(0, 1));
}

/** A desk with its own cache and temporary folder. They are set in the environment, so its tests are serial. */
export class VerifyDesk extends Desk {
  constructor(t, guideName) {
    super(t, guideName);
    const { TMPDIR } = process.env;
    this.bash('mkdir tmp', '.');
    Object.assign(process.env, { XDG_CACHE_HOME: this.path('cache'), TMPDIR: this.path('tmp'), DESK: this.folder });
    t.teardown(() => (TMPDIR === undefined ? delete process.env.TMPDIR : (process.env.TMPDIR = TMPDIR)));
  }

  /** Without a repo, since verify needs none. */
  verify(more) {
    return verify(this.options({ repo: undefined, ...more }));
  }

  async outcomes(more) {
    return (await this.verify(more)).steps.map(({ outcome }) => outcome);
  }

  /** What refreshing makes of the guide, with the first file's new text. Nothing is written. */
  async refresh(more) {
    const project = new Project(await settingsFor(this.options({ repo: undefined, ...more })));
    const result = await refreshOutputs(project, project.files);
    return { ...result, text: bytesOf(result.files[0]).toString() };
  }

  /** The lines that commands have appended to "$DESK/log". */
  get logged() {
    return this.exists('log') ? this.read('log').trimEnd().split('\n') : [];
  }
}
