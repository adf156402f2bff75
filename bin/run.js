#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader takes as long as a small check.
const { dirname } = require('node:path');

const bundle = require('./bundle.js');

const words = process.argv.slice(2);
if (words[0] !== 'check' || !bundle.loadPart('record').answerFromRecord()) {
  const start =
    (bundle.EVERYDAY.includes(words[0]) && bundle.load(words[0]).exports.read(words)) || bundle.loadPart('main').start;
  // A run is short, and quicker with a young heap that stays small. This flag is V8 11's, and would void the code
  // cache if it were set before that is read.
  if (process.versions.v8.startsWith('11.'))
    require('node:v8').setFlagsFromString(
      '--semi-space-growth-factor=1 --interrupt-budget=500000 --regexp-tier-up-ticks=300',
    );
  start(dirname(__dirname));
}
