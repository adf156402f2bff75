import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { readText } from '../../files.js';
import { environmentWithoutRepository } from '../../process/environment.js';
import type { Identities } from '../backend.js';
import { needsGit } from './needs-git.js';
import { ask } from './thread.js';

interface Setting {
  readonly key: string;
  readonly value: string;
  /** Whether it holds only where the condition of an includeIf does. */
  readonly isConditional?: boolean;
}

/** Git's own limit. */
const INCLUDE_DEPTH = 10;

function isTrue(value: string | undefined): boolean {
  return value !== undefined && !/^(false|no|off|0|)$/i.test(value);
}

export function pathFrom(folder: string, path: string): string {
  return resolve(folder, path.replace(/^~(?=\/)/, homedir));
}

/** A file in the user's folder for git, such as ~/.config/git/config. */
export function userFile(name: string): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'git', name);
}

function settingsIn(file: string, isConditional = false, depth = 0): Setting[] {
  const text = readText(file)?.replace(/^\uFEFF/, '');
  if (!text) return [];
  if (depth > INCLUDE_DEPTH) throw needsGit(`the chain of includes that leads to ${file}`);
  return ask('parseConfig', text).flatMap(([key, value]) =>
    /^include(if\..*)?\.path$/.test(key)
      ? settingsIn(pathFrom(dirname(file), value), isConditional || key !== 'include.path', depth + 1)
      : { key, value, isConditional },
  );
}

function machineSettings(env: NodeJS.ProcessEnv): Setting[] {
  const system = isTrue(env.GIT_CONFIG_NOSYSTEM) ? [] : [env.GIT_CONFIG_SYSTEM ?? '/etc/gitconfig'];
  const global = env.GIT_CONFIG_GLOBAL ?? [userFile('config'), join(homedir(), '.gitconfig')];
  return system.concat(global).flatMap((file) => settingsIn(file));
}

function variableSettings(env: NodeJS.ProcessEnv): Setting[] {
  return Array.from({ length: Number(env.GIT_CONFIG_COUNT) || 0 }, (_, i) => ({
    key: env[`GIT_CONFIG_KEY_${i}`]?.toLowerCase() ?? '',
    value: env[`GIT_CONFIG_VALUE_${i}`] ?? '',
  }));
}

/** Git drops these characters from a name or an address. */
function cleaned(text: string | undefined): string | undefined {
  return text?.replace(/^[\0- ,:;<>"\\']+|[\0- ,:;<>"\\']+$|[<>\n]/g, '');
}

/** Git's settings for one repo. The library reads only the repo's own file. Keys are in lower case. */
export class GitConfig {
  readonly machine: readonly Setting[];
  readonly local: readonly Setting[];
  private readonly all: readonly Setting[];
  private readonly env = environmentWithoutRepository();

  constructor(commonDir?: string) {
    this.machine = machineSettings(this.env);
    this.local = commonDir === undefined ? [] : settingsIn(join(commonDir, 'config'));
    this.all = [...this.machine, ...this.local, ...variableSettings(this.env)];
  }

  /** Refuses where the answer depends on an includeIf. */
  get(key: string): string | undefined {
    const settings = this.all.filter((setting) => setting.key === key);
    const at = settings.findLastIndex(({ isConditional }) => !isConditional);
    const value: string | undefined = settings[at]?.value;
    if (settings.slice(at + 1).some((other) => other.value !== value)) throw needsGit(`${key} under an includeIf`);
    return value;
  }

  isOn(key: string, byDefault = false): boolean {
    return isTrue(this.get(key) ?? String(byDefault));
  }

  /** A person is looked up only when asked for, since repo-builder's own config may name the author. */
  identities(): Identities {
    const person = (role: 'author' | 'committer'): string | undefined => this.person(role);
    return {
      get author() {
        return person('author');
      },
      get committer() {
        return person('committer');
      },
      signs: this.isOn('commit.gpgsign'),
    };
  }

  private person(role: 'author' | 'committer'): string | undefined {
    const part = (key: string): string | undefined =>
      this.env[`GIT_${role}_${key}`.toUpperCase()] ?? (this.get(`${role}.${key}`) || this.get(`user.${key}`));
    const [name, email] = [cleaned(part('name')), cleaned(part('email') ?? this.env.EMAIL)];
    return name && email !== undefined ? `${name} <${email}>` : undefined;
  }
}
