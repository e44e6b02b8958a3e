const FRACTIONS = { 0.25: '¼', 0.5: '½', 0.75: '¾' };

export function printIngredient({ amount, unit, name }) {
  const fraction = FRACTIONS[amount % 1];
  return `${fraction ? `${Math.floor(amount) || ''}${fraction}` : amount} ${unit} ${name}`;
}
