// Builds the library into dist/lib, and the command line into one bundle with oclif's manifest.
// With --quick, it leaves out the code cache and the type declarations, which take most of the time.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Plugin } from '@oclif/core';
import { build } from 'esbuild';
import { bundle, fillCodeCaches } from './bundle.js';

// npm 10 runs `prepare` in spite of `npm pack --ignore-scripts`.
if (process.env.npm_lifecycle_event === 'prepare' && process.env.npm_config_ignore_scripts === 'true') process.exit();

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);
for (const path of ['dist', 'oclif.manifest.json']) fs.rmSync(path, { recursive: true, force: true });

const common = { platform: 'node', target: 'node20.19', logLevel: 'warning' };
const sources = fs.readdirSync('src', { recursive: true }).filter((path) => /(?<!\.d)\.ts$/.test(path));
await build({ ...common, entryPoints: sources.map((path) => `src/${path}`), outdir: 'dist/lib', format: 'esm' });
await bundle(common);

const plugin = new Plugin({
  root,
  type: 'core',
  ignoreManifest: true,
  errorOnManifestCreate: true,
  respectNoCacheDefault: true,
});
await plugin.load();
fs.writeFileSync('oclif.manifest.json', JSON.stringify(plugin.manifest));

if (!process.argv.includes('--quick')) {
  fillCodeCaches();
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', 'src', '--emitDeclarationOnly'], { stdio: 'inherit' });
}
