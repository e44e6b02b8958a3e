import { printIngredient } from './print.js';
import { scale } from './scale.js';
import { shoppingList } from './shopping.js';

export function listForMenu(recipes, guests) {
  return shoppingList(recipes.map((recipe) => scale(recipe, guests))).map(printIngredient);
}
