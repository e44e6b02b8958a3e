const { SPECYARD_TEST_SEED: seed = '1', SPECYARD_TEST_FUZZ: factor = '1' } = process.env;

/** Options for `fc.assert`: the same cases on every run, unless `npm run fuzz` asks for others and more. */
export function fuzzed(runs = 100) {
  return { seed: Number(seed), numRuns: runs * Number(factor) };
}
