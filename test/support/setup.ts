import fc from 'fast-check';

fc.configureGlobal({ seed: 20_260_131, numRuns: 200 });
