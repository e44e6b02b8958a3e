export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * Runs each contender once a round, in turn, so that all meet the same noise. A contender resolves to a number or
 * to an object of numbers; the result has their medians.
 */
export async function interleaved(contenders, { rounds, warmUps = 1 }) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -warmUps; round < rounds; round++) {
    for (const [name, measure] of Object.entries(contenders)) {
      const sample = await measure();
      if (round >= 0) samples[name].push(sample);
    }
  }
  return mapValues(samples, (list) =>
    typeof list[0] === 'number'
      ? median(list)
      : mapValues(list[0], (_, key) => median(list.map((sample) => sample[key]))),
  );
}

export function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}
