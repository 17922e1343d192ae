import fc from 'fast-check';

/** Fixed, so that a run can be repeated. Set SEED to look elsewhere. */
const SEED = Number(process.env.SEED ?? 20_261);

fc.configureGlobal({ seed: SEED, numRuns: 200 });
