import { join } from 'node:path';
import { namesIn, readBytes } from '../files.js';
import { packageFolder } from '../templates.js';

/** The preview's page, styles and scripts, by name. */
export function pageAssets(): Map<string, Buffer> {
  const folder = join(packageFolder(), 'templates', 'preview');
  return new Map(namesIn(folder).map((name) => [name, readBytes(join(folder, name))!]));
}
