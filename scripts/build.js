// Builds the library into dist/lib, and the command line into one bundle with oclif's manifest.
// With --quick, it leaves out the type declarations, which take most of the time.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Plugin } from '@oclif/core';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);
for (const path of ['dist', 'oclif.manifest.json']) fs.rmSync(path, { recursive: true, force: true });

// Each file in commands/ is one command.
const names = fs.readdirSync('commands').map((file) => file.replace(/\.ts$/, ''));
const entry = `${names.map((name) => `import ${name} from './commands/${name}.ts';`).join('')}
  export const commands = { ${names} };
  export * from './src/cli/start.ts';`;

const common = { platform: 'node', target: 'node20.19', logLevel: 'warning' };
const sources = fs.readdirSync('src', { recursive: true }).filter((path) => /(?<!\.d)\.ts$/.test(path));
await build({ ...common, entryPoints: sources.map((path) => `src/${path}`), outdir: 'dist/lib', format: 'esm' });
await build({
  ...common,
  stdin: { contents: entry, resolveDir: root },
  outfile: 'dist/cli/main.cjs',
  bundle: true,
  // What only preview and watch need is loaded from node_modules, and costs the other commands nothing.
  external: ['typescript', 'chokidar', 'highlight.js', 'markdown-it', 'sanitize-html', 'textile-js'],
  define: { 'import.meta.url': 'bundleUrl' },
  // The banner also keeps the bundle out of strict mode, in which diff3's undeclared variable throws.
  banner: { js: "const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
});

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
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', 'src', '--emitDeclarationOnly'], { stdio: 'inherit' });
}
