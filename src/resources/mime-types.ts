import { extname } from 'node:path';

export const MARKDOWN = 'text/markdown';
export const JSON_TYPE = 'application/json';
export const MERMAID = 'text/vnd.mermaid';

const BY_EXTENSION: Record<string, string> = {
  '.md': MARKDOWN,
  '.json': JSON_TYPE,
  '.yaml': 'application/yaml',
  '.yml': 'application/yaml',
  '.mmd': MERMAID,
  '.csv': 'text/csv',
  '.html': 'text/html',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.pdf': 'application/pdf',
};

export function mimeTypeOf(path: string): string | undefined {
  return BY_EXTENSION[extname(path).toLowerCase()];
}
