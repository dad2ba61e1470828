/**
 * Where a thread starts. Piscina loads its file with `require`, and Node 20 aborts the whole process if a
 * thread is ended while it requires an ES module. So this file is CommonJS, and imports the rest.
 */
module.exports = import('./worker.ts').then((worker) => worker.default);
