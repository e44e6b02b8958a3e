const MOVES: Record<string, [columns: number, rows: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Lets the arrow keys move between the cards of a board, past its empty columns. */
export function moveFocus(event: KeyboardEvent): void {
  const move = MOVES[event.key];
  if (!move || event.altKey || event.metaKey) return;
  const focused = event.target as HTMLElement;
  const columns = [...(event.currentTarget as HTMLElement).children]
    .map((column) => [...column.querySelectorAll<HTMLElement>('a, button')])
    .filter((cards) => cards.length > 0);
  const column = columns.findIndex((cards) => cards.includes(focused));
  const row = columns[column]?.indexOf(focused) ?? 0;
  const cards = columns[column + move[0]] ?? [];
  event.preventDefault();
  cards[Math.min(row + move[1], cards.length - 1)]?.focus();
}
