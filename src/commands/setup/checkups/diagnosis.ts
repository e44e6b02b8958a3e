import { explain } from '../../../project/errors.ts';

/** An error is something that does not work. A warning works, but perhaps not as meant. */
export type Diagnosis =
  | { status: 'ok'; message: string; remedy?: undefined }
  | { status: 'warning' | 'error'; message: string; remedy: string };

export function fine(message: string): Diagnosis {
  return { status: 'ok', message };
}

export function warning(message: string, remedy: string): Diagnosis {
  return { status: 'warning', message, remedy };
}

export function fault(message: string, remedy: string): Diagnosis {
  return { status: 'error', message, remedy };
}

export function orFine(problems: Diagnosis[], message: string): Diagnosis[] {
  return problems.length > 0 ? problems : [fine(message)];
}

/** What a checkup throws is its finding. The last sentence of an error is the remedy. */
export async function diagnosed(checkup: () => Diagnosis[] | Promise<Diagnosis[]>): Promise<Diagnosis[]> {
  try {
    return await checkup();
  } catch (error) {
    const { code, message } = explain(error);
    const text = message.replaceAll('\n', ' ');
    const cut = text.lastIndexOf('. ') + 1;
    return [fault(`${code}: ${text.slice(0, cut) || text}`, text.slice(cut).trim())];
  }
}
