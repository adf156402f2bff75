#!/usr/bin/env node
// CommonJS, because starting Node's ES module loader takes as long as a small check.
const { dirname } = require('node:path');

require('./bundle.js').load(process.argv[2]).exports.start(dirname(__dirname));
