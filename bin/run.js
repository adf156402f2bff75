#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader takes as long as a small check.
const { dirname } = require('node:path');

const bundle = require('./bundle.js');

if (process.argv[2] !== 'check' || !bundle.loadRecord().answerFromRecord()) {
  const { start } = bundle.load(process.argv[2]).exports;
  // A run is short. It is quicker with a young heap that stays small, and with only the hottest code
  // optimised. These flags are V8 11's, and would void the code cache if they were set before it is read.
  if (process.versions.v8.startsWith('11.')) {
    require('node:v8').setFlagsFromString('--semi-space-growth-factor=1 --interrupt-budget=8000000');
  }
  start(dirname(__dirname));
}
