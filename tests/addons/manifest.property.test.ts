import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readManifest } from '../../src/addons/manifest.ts';
import { textFileOf } from '../../src/project/text-files.ts';
import { fuzzed } from '../support/fuzz.ts';

const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constant({ toString: 1, valueOf: 1 }));
const orJunk = (arbitrary) => fc.oneof({ arbitrary, weight: 4 }, { arbitrary: junk, weight: 1 });
const loose = (fields) =>
  orJunk(fc.record(Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, orJunk(value)]))));

const name = fc.constantFrom('speckit.a.run', 'a.run', 'spec-template', '../x', 'a b');
const file = fc.constantFrom('run.md', './a/../../b', '/etc/a', 'a\\..\\..\\b', 'C:a', 'a//b.md');
const parts = fc.array(loose({ type: fc.constantFrom('command', 'template'), name, file, aliases: fc.array(name) }), {
  maxLength: 3,
});
const about = loose({ id: fc.constant('a'), name, version: name, description: name, effect: name });
const manifest = fc.record({
  extension: about,
  preset: about,
  requires: loose({ speckit_version: name, tools: junk }),
  provides: loose({ commands: parts, templates: parts, config: parts }),
  hooks: loose({ after_plan: loose({ command: name, priority: fc.integer() }) }),
  events: junk,
});

test('a manifest of any shape is read, and no part of it names a file outside or an unsafe command', () => {
  fc.assert(
    fc.property(fc.constantFrom('extension', 'preset'), manifest, (kind, data) => {
      const read = readManifest(kind, textFileOf('manifest.yml', Buffer.from(JSON.stringify(data))));
      expect(read.faults).toContain('schema_version is missing');
      for (const part of read.parts) {
        expect(part.file).not.toMatch(/^\/|(^|\/)\.\.(\/|$)|[\\:]/);
        for (const word of [part.name, ...part.aliases]) expect(word).toMatch(/^\w[\w.-]*$/);
      }
    }),
    fuzzed(300),
  );
});
