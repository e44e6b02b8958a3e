export function readIngredient(line) {
  const [, amount, unit, name] = /^([\d.]+) (\S+) (.+)$/.exec(line) ?? [];
  if (!amount) throw new Error(`No amount in "${line}"`);
  return { amount: Number(amount), unit, name };
}
