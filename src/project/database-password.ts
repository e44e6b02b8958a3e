import { unescape as percentDecode } from 'node:querystring';

export const DATABASE_URL_VARIABLE = 'SPECYARD_DATABASE_URL';

/** For any text that may repeat the environment, such as a driver's error or the output of a check. */
export function maskDatabasePassword(text: string): string {
  const url = process.env[DATABASE_URL_VARIABLE] ?? '';
  const written = [/:\/\/[^:/@]*:(.+)@/, /[?&]password=([^&]+)/].flatMap((form) => form.exec(url)?.[1] ?? []);
  return written
    .flatMap((password) => [password, percentDecode(password)])
    .reduce((masked, password) => masked.replaceAll(password, '***'), text);
}
