export function scale(recipe, servings) {
  if (!(servings > 0)) throw new RangeError('Servings must be more than 0');
  const factor = servings / recipe.servings;
  return { servings, ingredients: recipe.ingredients.map((item) => ({ ...item, amount: item.amount * factor })) };
}
