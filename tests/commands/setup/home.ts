import { makeFolder } from '../../support/folder.ts';

/** A home folder for one test, and the environment that points a command at it. */
export function makeHome(files = {}) {
  const home = makeFolder(files, 'home');
  return { home, env: { HOME: home.dir, USERPROFILE: home.dir, APPDATA: home.path('AppData') } };
}
