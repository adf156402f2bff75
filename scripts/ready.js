// Lets `npm test`, `npm run demo` and `npm pack` work on a fresh clone: installs if need be, then builds.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// pre-commit sets npm to install globally, which `npm ci` refuses.
if (!existsSync('node_modules/esbuild'))
  execSync('npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });

// The type declarations are most of a build, and no test reads them.
const isUntyped = process.argv.includes('--untyped');
execSync(`node scripts/build.js${isUntyped ? ' --quick' : ''}`, { stdio: 'inherit' });
if (isUntyped) (await import('./bundle.js')).fillCodeCaches();
