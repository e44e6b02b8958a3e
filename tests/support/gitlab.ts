import { execFileSync } from 'node:child_process';
import { chmodSync, symlinkSync } from 'node:fs';
import { delimiter } from 'node:path';
import { makeFolder } from './folder.ts';

/** Takes only the flags that glab's manual lists for each command, and answers in the manual's forms. */
const GLAB = `#!${process.execPath}
const { readFileSync, writeFileSync } = require('node:fs');
const file = __dirname + '/state.json';
const state = JSON.parse(readFileSync(file, 'utf8'));
const [noun, verb, ...rest] = process.argv.slice(2);
const manual = {
  'mr list': 'source-branch= output=',
  'mr create': 'title= description= source-branch= target-branch= head= assignee= label= draft yes',
  'issue list': 'all output= per-page= page=',
  'issue create': 'title= description= yes',
}[noun + ' ' + verb].split(' ').concat('repo=');
const flags = {};
while (rest.length > 0) {
  const name = rest.shift().slice(2);
  if (manual.includes(name)) flags[name] = true;
  else if (name === 'label') (flags.label ??= []).push(rest.shift());
  else if (manual.includes(name + '=')) flags[name] = rest.shift();
  else throw new Error('unknown flag: --' + name);
}
const items = state[noun];
if (verb === 'create') {
  const web_url = flags.repo + '/-/' + (noun === 'mr' ? 'merge_requests/' : 'issues/') + (items.length + 1);
  items.push({ ...flags, web_url, state: 'opened' });
  writeFileSync(file, JSON.stringify(state));
  console.log(web_url);
} else {
  const matching = items.filter((item) => (flags.all || item.state === 'opened') && item['source-branch'] === flags['source-branch']);
  const size = Math.min(flags['per-page'] ?? 30, 100);
  console.log(JSON.stringify(matching.slice(((flags.page ?? 1) - 1) * size).slice(0, size)));
}
`;

/** A recording stand-in for `glab`, first on PATH. */
export function fakeGlab(issues: object[] = []) {
  const bin = makeFolder({ glab: GLAB, 'state.json': JSON.stringify({ mr: [], issue: issues }) }, 'bin');
  chmodSync(bin.path('glab'), 0o755);
  return {
    bin,
    env: { PATH: bin.dir + delimiter + process.env.PATH },
    requests: () => JSON.parse(bin.read('state.json')).mr,
    issues: () => JSON.parse(bin.read('state.json')).issue,
  };
}

/** A PATH with git and neither gh nor glab. */
export function withoutForgeCli() {
  const bin = makeFolder({}, 'bin');
  symlinkSync(execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim(), bin.path('git'));
  return { PATH: bin.dir };
}
