// Preloaded into one extra, untimed run of each job.
process.on('exit', () =>
  process
    .getBuiltinModule('node:fs')
    .writeFileSync(process.env.PEAK_MEMORY_FILE, String(process.resourceUsage().maxRSS)),
);
