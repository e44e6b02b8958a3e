import { CONNECTOR, GAP } from './layout.ts';
import { columnsOf, type Step } from './steps.ts';

/** A step is made `tight` only if that saves a second row. */
const STEP_WIDTH = { tight: 150, usual: 185, most: 230 };
/** Laying out takes much more than linear time, so no single picture grows past this. */
const MAX_STEPS_IN_ROW = 60;

/** Breaks a graph that flows from left to right into rows that fit `width`, as words are broken into lines. */
export function wrapIntoRows(steps: Step[], width: number): { rows: Step[][]; stepWidth: number } {
  const columns = columnsOf(steps);
  const { columnsInRow, stepWidth } = fit(columns.length, width - CONNECTOR.width);
  const rows: Step[][] = [];
  let columnsUsed = 0;
  for (const column of columns) {
    for (let start = 0; start < column.length; start += MAX_STEPS_IN_ROW) {
      const part = column.slice(start, start + MAX_STEPS_IN_ROW);
      const row = rows.at(-1);
      const fits = row && columnsUsed < columnsInRow && row.length + part.length <= MAX_STEPS_IN_ROW;
      if (fits) row.push(...part);
      else rows.push(part);
      columnsUsed = fits ? columnsUsed + 1 : 1;
    }
  }
  return { rows, stepWidth };
}

function fit(columns: number, room: number): { columnsInRow: number; stepWidth: number } {
  const columnsAt = (stepWidth: number): number => Math.max(1, Math.floor(room / (stepWidth + 2 * GAP)));
  const columnsInRow = columns <= columnsAt(STEP_WIDTH.tight) ? columns : columnsAt(STEP_WIDTH.usual);
  const share = Math.floor(room / columnsInRow) - 2 * GAP;
  return { columnsInRow, stepWidth: Math.min(Math.max(share, STEP_WIDTH.tight), STEP_WIDTH.most) };
}
