/** `YYYY-MM-DD`, in local time. */
export function today(): string {
  return localTime().slice(0, 10);
}

/** `YYYYMMDD-HHMMSS`, in local time. */
export function timestamp(): string {
  return localTime().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
}

function localTime(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
}
