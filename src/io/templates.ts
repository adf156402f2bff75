import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import mustache from 'mustache';
import { Problem } from '../model/problem.js';
import { decodeFile } from '../text/encoding.js';
import { exists, readBytes } from './files.js';

export type RenderTemplate = (name: string, values: Record<string, unknown>) => string;

/** The installed package's folder, from the library's files or from the bundle. */
export function packageFolder(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!exists(join(folder, 'package.json'))) folder = dirname(folder);
  return folder;
}

/** Values are inserted as they are: callers escape them for where they go. */
export function templatesIn(overrides: string | undefined): RenderTemplate {
  if (overrides !== undefined && !exists(overrides))
    throw new Problem('there is no such templates folder', {
      place: { file: overrides },
      hint: 'Check "templates" in the config.',
    });
  const known = new Map<string, { path: string; text: string }>();
  return (name, values) => {
    if (!known.has(name)) {
      const path =
        overrides !== undefined && exists(join(overrides, name))
          ? join(overrides, name)
          : join(packageFolder(), 'templates', name);
      known.set(name, { path, text: decodeFile(readBytes(path)!, path).text.replaceAll('\r\n', '\n') });
    }
    const { path, text } = known.get(name)!;
    try {
      return mustache.render(text, values, undefined, { escape: String });
    } catch (error) {
      throw new Problem(`the template cannot be read: ${(error as Error).message}`, {
        place: { file: path },
        hint: 'Check its {{tags}}.',
      });
    }
  };
}
