import { SpecyardError } from '../project/errors.ts';
import { MAX_DOCUMENT_BYTES, tooLarge } from '../project/limits.ts';
import type { PartType, Strategy } from './manifest-parts.ts';

export const BUILT_IN = 'built-in';

export interface Piece {
  /** The file from the project root, or `built-in`. */
  source: string;
  strategy: Strategy;
  text: string;
}

export interface Composed {
  text: string;
  /** The strongest layer. */
  source: string;
  /** Every layer, strongest first. Those below the strongest `replace` are not used. */
  layers: { source: string; strategy: Strategy; used: boolean }[];
}

export function wrapMarker(type: PartType): string {
  return type === 'script' ? '$CORE_SCRIPT' : '{CORE_TEMPLATE}';
}

/** The strongest piece that replaces is the base, and stronger ones apply outward from it. Undefined without pieces. */
export function compose(type: PartType, name: string, pieces: readonly Piece[]): Composed | undefined {
  if (!pieces[0]) return undefined;
  const { source, strategy } = pieces[0];
  const base = pieces.findIndex((piece) => piece.strategy === 'replace');
  if (base < 0) {
    throw new SpecyardError(
      'bad_composition',
      `${source} is to ${strategy} "${name}", but no layer below provides that ${type}. Install what provides it, or disable the preset.`,
    );
  }
  return {
    text: pieces.slice(0, base + 1).reduceRight((lower, piece) => apply(type, piece, lower), ''),
    source,
    layers: pieces.map((piece, index) => ({ source: piece.source, strategy: piece.strategy, used: index <= base })),
  };
}

function apply(type: PartType, { source, strategy, text }: Piece, lower: string): string {
  if (strategy === 'replace') return text;
  const gap = lower.includes('\r\n') ? '\r\n\r\n' : '\n\n';
  const around = { prepend: [text + gap, ''], append: ['', gap + text], wrap: text.split(wrapMarker(type)) }[strategy];
  if (around.length === 1) {
    throw new SpecyardError(
      'bad_composition',
      `${source} is to wrap a ${type}, but holds no ${wrapMarker(type)}. Add that marker, or disable the preset.`,
    );
  }
  if (text.length + lower.length * (around.length - 1) > MAX_DOCUMENT_BYTES) {
    throw tooLarge(`What ${source} composes`, '4 MB a document', 'Disable the preset.');
  }
  return around.join(lower);
}
