import { defaultLoaders, getDefaultSearchPlaces } from 'cosmiconfig';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import * as v from 'valibot';
import { Problem } from '../../model/problem.js';
import { decodeFile } from '../../text/encoding.js';
import { didYouMean } from '../../text/suggestion.js';
import { exists, readBytes, realPath, statOf } from '../files.js';
import type { Source } from '../source.js';
import { type Config, ConfigSchema } from './schema.js';
import { runScript } from './script.js';

export interface LoadedConfig {
  readonly config: Config;
  readonly path?: string;
  /** The folder that its paths start from. */
  readonly home: string;
}

const NAME = 'repo-builder';
const OWN_KEY = /"repo-builder"\s*:\s*[{[]/;

class BadConfig extends Problem {
  override code = 'bad-config';
}

/** Flags whose key has another name. */
const FLAG_HINTS = new Map([
  ['allow', 'In the config, write "commands": { "npm": "run" }.'],
  ['allowAll', 'In the config, write "commands": { "*": "run" }.'],
  ['skip', 'In the config, write "commands": { "npm start": "skip" }.'],
  ['run', 'In the config, the command for --run is "verify".'],
]);

function parseData(path: string, name: string, text: string): unknown {
  // No-break spaces and curly quotes come from pasting; outside a string they can mean nothing else.
  const plain = text.replace(/"(?:[^"\\\n]|\\.)*"|[“”]([^“”"\n]*)[“”]|\u00A0/g, (found, curly?: string) =>
    found[0] === '"' ? found : curly === undefined ? ' ' : `"${curly}"`,
  );
  try {
    return JSON.parse(plain);
  } catch {
    try {
      return defaultLoaders['.yaml'](
        path,
        /^\s*(\{|\/\/)/.test(plain)
          ? plain.replace(/^[ \t]*\/\/.*/gm, '').replaceAll('\t', ' ')
          : plain.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length)),
      );
    } catch (error) {
      const { reason, mark } = error as { reason?: string; mark?: { line: number } };
      throw new BadConfig(`the config cannot be read: ${reason}`, {
        place: { file: name, line: (mark?.line ?? 0) + 1 },
        hint: 'It is JSON or YAML. Check the quotes, commas and indentation.',
      });
    }
  }
}

function isMapping(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

/** Reads what can mean only one thing: a key with no value, a number in quotes, "Skip" for "skip". */
function tidied(data: unknown): unknown {
  if (!isMapping(data)) return data ?? {};
  const config = Object.fromEntries(
    Object.entries(data).filter(([key, value]) => value !== null || !Object.hasOwn(ConfigSchema.entries, key)),
  );
  const { timeout, commands } = config;
  if (typeof timeout === 'string' && /^\d+(\.\d+)?$/.test(timeout.trim())) config.timeout = Number(timeout);
  if (isMapping(commands)) {
    const plain = (rule: unknown): unknown => (typeof rule === 'string' ? rule.trim().toLowerCase() : rule);
    config.commands = Object.fromEntries(Object.entries(commands).map(([prefix, rule]) => [prefix, plain(rule)]));
  }
  return config;
}

function validate(data: unknown, name: string, text: string): Config {
  const result = v.safeParse(ConfigSchema, tidied(data));
  if (result.success) return result.output;
  const [issue] = result.issues;
  const keys = issue.path?.map(({ key }) => String(key)) ?? [];
  const line =
    text
      .split('\n')
      .findIndex((row) => !/^\s*(#|\/\/)/.test(row) && row.includes(keys.findLast((key) => !/^\d+$/.test(key)) ?? '')) +
    1;
  const place = { file: name, line: line || 1 };
  const known = Object.keys(ConfigSchema.entries);
  if (keys.length === 0)
    throw new BadConfig('the config is not a set of keys and values', { place, hint: 'See .repo-builderrc.example.' });
  if (!known.includes(keys[0]))
    throw new BadConfig(`"${keys[0]}" is not a config key`, {
      place,
      hint: FLAG_HINTS.get(keys[0]) ?? `${didYouMean(keys[0], known)}docs/config.md lists the keys.`,
    });
  const hint =
    issue.received && /^\d/.test(issue.received) && issue.expected === 'string'
      ? 'Put quotes around it.'
      : 'See docs/config.md.';
  throw new BadConfig(`"${keys.join('.')}" is not valid: ${issue.message.replace(/^Invalid \w+: E/, 'e')}`, {
    place,
    hint,
  });
}

/** In `.config/`, cosmiconfig knows the names only without their dot. */
const PLACES = getDefaultSearchPlaces(NAME)
  .filter((place) => !place.endsWith('.ts'))
  .flatMap((place) => (/^\.config\/.*rc/.test(place) ? [place, place.replace('/', '/.')] : [place]));

/**
 * The config files that a search from this folder comes to, up to the package's folder. The search is ours, since
 * cosmiconfig() would first read, and even run, the files in which other tools configure cosmiconfig itself.
 */
function* configsAbove(folder: string): Generator<string> {
  const hasFolder = exists(join(folder, '.config'));
  for (const place of PLACES) {
    const path = join(folder, place);
    const isThere = (hasFolder || !place.startsWith('.config/')) && exists(path) && statOf(realPath(path))?.isFile();
    if (isThere) yield path;
  }
  const isTop = dirname(folder) === folder || ['json', 'yaml'].some((end) => exists(join(folder, `package.${end}`)));
  if (!isTop) yield* configsAbove(dirname(folder));
}

/** The file that a search from this folder comes to first. No config is run to tell. */
export function nearestConfig(folder: string): string | undefined {
  for (const path of configsAbove(folder))
    if (basename(path) !== 'package.json' || OWN_KEY.test(String(readBytes(path)))) return path;
  return undefined;
}

/** As cosmiconfig merges imports: lists are joined, mappings are merged, and otherwise the later value wins. */
function merged(first: unknown, second: unknown): unknown {
  if (Array.isArray(first) && Array.isArray(second)) return [...first, ...second];
  if (!isMapping(first) || !isMapping(second)) return second;
  const both = Object.entries(second).map(([key, value]) => [key, merged(first[key], value)]);
  return { ...first, ...Object.fromEntries(both) };
}

/** A file's text, and its data with what `$import` names. Undefined where it holds no config. */
async function readConfig(
  path: string,
  cwd: string,
  source: Source,
  importers: readonly string[] = [],
): Promise<{ data: unknown; text: string } | undefined> {
  const [name, ending] = [relative(cwd, path), extname(path).toLowerCase()];
  const bytes = source.read(path) ?? readBytes(path);
  if (!bytes) throw new Error(`${name} does not exist`);
  if (importers.includes(path)) throw new Error(`${name} imports itself`);
  const { text } = decodeFile(bytes, name);
  // A package.json that only depends on us is another tool's, and may be broken without stopping us.
  if (text.trim() === '' || (basename(path) === 'package.json' && !OWN_KEY.test(text))) return undefined;
  const isScript = /^\.([cm]?js|ts)$/.test(ending);
  if (!isScript && !/^(\.(json|ya?ml|conf|example))?$/.test(ending)) throw new Error(`its name ends in ${ending}`);
  const whole = isScript ? await runScript(path, text) : parseData(path, name, text);
  const data = basename(path, ending) === 'package' && isMapping(whole) ? whole[NAME] : whole;
  if (!isMapping(data) || !('$import' in data)) return data === undefined || data === null ? undefined : { data, text };
  const { $import: imports, ...own } = data;
  const parts = await Promise.all(
    [imports]
      .flat()
      .map((other) => readConfig(resolve(dirname(path), String(other)), cwd, source, [...importers, path])),
  );
  return { data: [...parts.map((part) => part?.data ?? {}), own].reduce<unknown>(merged, {}), text };
}

/** The given config file, or the nearest one up to the package's folder. */
export async function loadConfig(cwd: string, given: string | undefined, source: Source): Promise<LoadedConfig> {
  if (given !== undefined && !exists(resolve(cwd, given)))
    throw new BadConfig('there is no such config file', {
      place: { file: given },
      hint: 'Check the path, or run repo-builder init.',
    });
  for (const path of given === undefined ? configsAbove(cwd) : [resolve(cwd, given)]) {
    const found = await readConfig(path, cwd, source).catch((error: NodeJS.ErrnoException) => {
      if (given === undefined && error.code === 'EACCES') return undefined;
      if (error instanceof Problem) throw error;
      throw new BadConfig(`the config cannot be loaded: ${error.message}`, {
        place: { file: given ?? relative(cwd, path) },
        hint: 'Use a JSON, YAML or JavaScript file.',
      });
    });
    if (found || given !== undefined)
      return { config: validate(found?.data, relative(cwd, path), found?.text ?? ''), path, home: dirname(path) };
  }
  return { config: {}, home: cwd };
}
