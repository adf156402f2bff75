import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { defaultLoaders, getDefaultSearchPlaces, type Loader, type PublicExplorer } from 'cosmiconfig';
import { Explorer } from 'cosmiconfig/dist/Explorer.js';
import * as v from 'valibot';
import { Problem } from '../../model/problem.js';
import { decodeFile } from '../../text/encoding.js';
import { didYouMean } from '../../text/suggestion.js';
import { exists, readBytes, realPath, statOf } from '../files.js';
import { cannotBeNoted } from '../inputs.js';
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
      throw new Problem(`the config cannot be read: ${reason}`, {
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
    throw new Problem('the config is not a set of keys and values', { place, hint: 'See .repo-builderrc.example.' });
  if (!known.includes(keys[0]))
    throw new Problem(`"${keys[0]}" is not a config key`, {
      place,
      hint: FLAG_HINTS.get(keys[0]) ?? `${didYouMean(keys[0], known)}docs/config.md lists the keys.`,
    });
  const hint =
    issue.received && /^\d/.test(issue.received) && issue.expected === 'string'
      ? 'Put quotes around it.'
      : 'See docs/config.md.';
  throw new Problem(`"${keys.join('.')}" is not valid: ${issue.message.replace(/^Invalid \w+: E/, 'e')}`, {
    place,
    hint,
  });
}

/** In `.config/`, cosmiconfig knows the names only without their dot. */
const PLACES = getDefaultSearchPlaces(NAME)
  .filter((place) => !place.endsWith('.ts'))
  .flatMap((place) => (/^\.config\/.*rc/.test(place) ? [place, place.replace('/', '/.')] : [place]));

/** cosmiconfig reads by itself, and skips an empty file without telling us. So the text is noted here. */
function hasConfigAt(path: string): boolean {
  if (!exists(path)) return false;
  if (statOf(realPath(path))?.isFile() && unlessUnreadable(path)?.includes('$import')) cannotBeNoted();
  return true;
}

function unlessUnreadable(path: string): Buffer | undefined {
  try {
    return readBytes(path);
  } catch {
    // It is an error only if the search comes to this file.
    return undefined;
  }
}

/** The names of config files that some folder on the way up has. Looking is far quicker than failing to read. */
function placesAbove(cwd: string): string[] {
  const names = new Set<string>();
  for (let folder = cwd, isTop = false; !isTop; folder = dirname(folder)) {
    const hasFolder = exists(join(folder, '.config'));
    for (const place of PLACES)
      if ((hasFolder || !place.startsWith('.config/')) && hasConfigAt(join(folder, place))) names.add(place);
    isTop = dirname(folder) === folder || names.has('package.json') || exists(join(folder, 'package.yaml'));
  }
  return PLACES.filter((place) => names.has(place));
}

/** The file that a search from this folder comes to first. No config is run to tell. */
export function nearestConfig(folder: string): string | undefined {
  const isConfig = (path: string): boolean =>
    exists(path) && (basename(path) !== 'package.json' || OWN_KEY.test(String(readBytes(path))));
  const found = PLACES.map((place) => join(folder, place)).find(isConfig);
  const isTop =
    dirname(folder) === folder || ['json', 'yaml'].some((ending) => exists(join(folder, `package.${ending}`)));
  return found ?? (isTop ? undefined : nearestConfig(dirname(folder)));
}

/** cosmiconfig() would first read, and even run, the files in which other tools configure cosmiconfig itself. */
function explorerFor(searchPlaces: string[], data: Loader, script: Loader): PublicExplorer {
  const endings = (loader: Loader, ...all: string[]): [string, Loader][] => all.map((ending) => [ending, loader]);
  const loaders: Record<string, Loader> = {
    ...defaultLoaders,
    ...Object.fromEntries(endings(data, 'noExt', '.json', '.yaml', '.yml', '.conf', '.example')),
    ...Object.fromEntries(endings(script, '.js', '.cjs', '.mjs')),
  };
  const inAnyCase: Loader = (path, content) => {
    const loader = loaders[extname(path).toLowerCase()];
    if (!loader) throw new Error(`its name ends in ${extname(path)}`);
    return loader(path, content);
  };
  return new Explorer({
    moduleName: NAME,
    searchStrategy: 'project',
    searchPlaces,
    loaders: { ...loaders, default: inAnyCase },
    transform: (found: unknown) => found,
    cache: false,
    ignoreEmptySearchPlaces: true,
    mergeImportArrays: true,
    mergeSearchPlaces: true,
    metaConfigFilePath: null,
  });
}

/** The given config file, or the nearest one up to the package's folder. */
export async function loadConfig(cwd: string, given: string | undefined, source: Source): Promise<LoadedConfig> {
  const places = placesAbove(cwd);
  if (given === undefined && places.length === 0) return { config: {}, home: cwd };
  let text = '';
  const read = (path: string): string =>
    (text = decodeFile(source.read(path) ?? readBytes(path)!, relative(cwd, path)).text);
  const explorer = explorerFor(
    places,
    (path) => {
      // A package.json that only depends on us is another tool's, and may be broken without stopping us.
      const isOurs = basename(path) !== 'package.json' || OWN_KEY.test(read(path));
      return isOurs ? parseData(path, relative(cwd, path), read(path)) : {};
    },
    // Node knows a script's ending only in lower case.
    (path, onDisk) => {
      cannotBeNoted();
      const isAsOnDisk = read(path) === onDisk && !/[A-Z]/.test(extname(path));
      return isAsOnDisk ? defaultLoaders['.js'](path, onDisk) : runScript(path, text);
    },
  );
  if (given !== undefined && !hasConfigAt(resolve(cwd, given)))
    throw new Problem('there is no such config file', {
      place: { file: given },
      hint: 'Check the path, or run repo-builder init.',
    });
  const found = await (given === undefined ? explorer.search(cwd) : explorer.load(resolve(cwd, given))).catch(
    (error: Error) => {
      throw error instanceof Problem
        ? error
        : new Problem(`the config cannot be loaded: ${error.message}`, {
            place: given === undefined ? undefined : { file: given },
            hint: 'Use a JSON, YAML or JavaScript file.',
          });
    },
  );
  if (!found) return { config: {}, home: cwd };
  return {
    config: validate(found.config, relative(cwd, found.filepath), text),
    path: found.filepath,
    home: dirname(found.filepath),
  };
}
