import mustache from 'mustache';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { memoized } from '../model/memo.js';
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
  const read = memoized((name: string) => {
    const isOverridden = overrides !== undefined && exists(join(overrides, name));
    const path = isOverridden ? join(overrides, name) : join(packageFolder(), 'templates', name);
    return { path, text: decodeFile(readBytes(path)!, path).text.replaceAll('\r\n', '\n') };
  });
  return (name, values) => {
    const { path, text } = read(name);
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
