import type { Listener } from '../project/listener.ts';
import { wrongUse } from './define.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export function parsePort(port: string): number {
  if (/^\d{1,5}$/.test(port) && Number(port) <= 65_535) return Number(port);
  throw wrongUse(`"${port}" is no port. Give a number up to 65535, or 0 for any free port.`);
}

/** Serves until Ctrl+C or a request to terminate, then closes. A second signal ends the process at once. */
export async function serveUntilStopped(listener: Listener): Promise<void> {
  await new Promise<void>((resolve) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
  await listener.close();
}
