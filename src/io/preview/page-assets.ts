import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { namesIn, readBytes, readText } from '../files.js';
import { packageFolder } from '../templates.js';

/** fflate's build for browsers. Its licence has to go with every copy. */
function zipLibrary(): Buffer {
  const folder = dirname(createRequire(join(packageFolder(), 'package.json')).resolve('fflate/package.json'));
  return Buffer.from(
    `/*! fflate\n${readText(join(folder, 'LICENSE'))}\n*/\n${readText(join(folder, 'umd', 'index.js'))}`,
  );
}

/** The preview's page, styles and scripts, by name. */
export function pageAssets(): Map<string, Buffer> {
  const folder = join(packageFolder(), 'templates', 'preview');
  const assets = new Map(namesIn(folder).map((name) => [name, readBytes(join(folder, name))!]));
  return assets.set('fflate.js', zipLibrary());
}
