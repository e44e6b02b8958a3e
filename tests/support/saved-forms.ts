const crlf = (text: string) => text.replaceAll('\n', '\r\n');

/** The ways in which people's editors save the same text. The code page holds Western European text only. */
export const SAVED_FORMS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with BOM': (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(crlf(text)),
  'CRLF with BOM': (text) => Buffer.from(`\ufeff${crlf(text)}`),
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(crlf(text), 'latin1'),
};
