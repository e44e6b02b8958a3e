const BASE_UNITS = { kg: 'g', l: 'ml' };

export function inBaseUnit(ingredient) {
  const unit = BASE_UNITS[ingredient.unit];
  return unit ? { ...ingredient, amount: ingredient.amount * 1000, unit } : ingredient;
}
