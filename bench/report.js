const show = (value) =>
  typeof value !== 'number'
    ? (value ?? '')
    : value >= 100 || Number.isInteger(value)
      ? value.toFixed(0)
      : value.toPrecision(2 + (value >= 10));

export function printTable(title, columns, rows) {
  const line = (cells) => `| ${cells.map(show).join(' | ')} |`;
  console.log(
    `\n### ${title}\n\n${[['', ...columns], ['---', ...columns.map(() => '--:')], ...rows].map(line).join('\n')}\n`,
  );
}

/** A ratio against its target. One whose other side was not measured is left out. */
export function printTarget(what, ratio, atMost) {
  if (Number.isFinite(ratio))
    console.log(`- ${ratio <= atMost ? 'met' : 'MISSED'}: ${what} = ${show(ratio)} (at most ${atMost})`);
}
