import { inBaseUnit } from './units.js';

export function shoppingList(recipes) {
  const list = new Map();
  for (const item of recipes.flatMap((recipe) => recipe.ingredients).map(inBaseUnit)) {
    const key = `${item.unit} ${item.name}`;
    list.set(key, { ...item, amount: item.amount + (list.get(key)?.amount ?? 0) });
  }
  return [...list.values()];
}
