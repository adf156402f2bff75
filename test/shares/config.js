// How `npm test` runs ava. All shares run at once, so that one can work while another waits.
export default { files: ['test/shares/[0-9]*.js'], concurrency: 4, timeout: '5m', workerThreads: false };
