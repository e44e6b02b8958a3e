import { buffer } from 'node:stream/consumers';
import * as zlib from 'node:zlib';
import { hasCode, messageOf, SpecyardError } from '../../project/errors.ts';
import { MAX_ADDON_BYTES } from '../../project/limits.ts';
import type { Package } from '../file-changes.ts';
import { addonTooLarge, type Packer, startPacking } from './packing.ts';

/** Room for tar's headers and padding, on top of the files. */
const TAR_OVERHEAD = 16 * 1024 * 1024;
const MODE = { mask: 0o170000, file: 0o100000, folder: 0o040000 };

/** A zip or tar.gz, told apart by their first bytes. */
export async function unpack(archive: Buffer, origin: string): Promise<Package> {
  const packer = startPacking(origin);
  try {
    if (archive.toString('latin1', 0, 2) === 'PK') await unzip(archive, packer);
    else if (archive[0] === 0x1f && archive[1] === 0x8b) await untar(archive, packer);
    else throw new Error('it begins like neither');
    return packer.files;
  } catch (error) {
    if (error instanceof SpecyardError) throw error;
    if (hasCode(error, 'ERR_BUFFER_TOO_LARGE')) throw addonTooLarge(origin);
    throw new SpecyardError(
      'bad_archive',
      `${origin} is not a sound zip or tar.gz archive (${messageOf(error)}). Fetch it again, or check the address.`,
    );
  }
}

async function unzip(archive: Buffer, packer: Packer): Promise<void> {
  const { default: yauzl } = await import('yauzl');
  // Names are decoded here, so that the packer judges them in the same way for every kind of source.
  const zip = await yauzl.fromBufferPromise(archive, { decodeStrings: false });
  for await (const entry of zip.eachEntry()) {
    const name = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
    const mode = entry.externalFileAttributes >>> 16;
    const isPlain = [0, MODE.file, MODE.folder].includes(mode & MODE.mask);
    const type = isPlain ? (name.endsWith('/') ? 'folder' : 'file') : 'other';
    const take = packer.admit({ name, type, size: entry.uncompressedSize, mode });
    if (!take) continue;
    // The stream fails as soon as it yields more than the size that was admitted.
    const bytes = await buffer(await zip.openReadStreamPromise(entry));
    // Node has crc32 from 20.15 on.
    if (zlib.crc32 && zlib.crc32(bytes) !== entry.crc32) throw new Error(`${name} is damaged`);
    take(bytes);
  }
}

async function untar(archive: Buffer, packer: Packer): Promise<void> {
  const { Parser } = await import('tar/parse');
  const tar = zlib.gunzipSync(archive, { maxOutputLength: MAX_ADDON_BYTES + TAR_OVERHEAD });
  const parser = new Parser({ strict: true, brotli: false, zstd: false });
  await new Promise((resolve, reject) => {
    parser.on('end', resolve).on('error', reject);
    parser.on('entry', (entry: import('tar').ReadEntry) => {
      const type = entry.type.endsWith('File') ? 'file' : entry.type === 'Directory' ? 'folder' : 'other';
      try {
        const take = packer.admit({ name: entry.path, type, size: entry.size, mode: entry.mode ?? 0 });
        const chunks: Buffer[] = [];
        entry.on('end', () => take?.(Buffer.concat(chunks))).on('data', (chunk) => chunks.push(chunk));
      } catch (error) {
        reject(error);
      }
    });
    parser.end(tar);
  });
}
