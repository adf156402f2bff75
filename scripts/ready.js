// Lets `npm test` and `npm run demo` work on a fresh clone: installs if need be, then builds.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/esbuild'))
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
execSync('node scripts/build.js', { stdio: 'inherit' });
