const TEST =
  /(?:^|[/.])(?:tests?|__tests__|e2e|cypress|androidTest|integrationTest)\/|(?:^|\/)spec\/|(?:^|\/)test[_-][^/]*$|(?:^|[/._-])(?:tests?|spec|cy)\.\w+$|\.(?:feature|bats)$/i;
const TEST_CLASS = /[a-z](?:Tests?|Spec|IT)\.\w+$/;
const CODE =
  /\.(?:[cm]?[jt]sx?|py|go|rs|java|kts?|scala|cs|fs|vb|rb|php|swift|mm?|c|cc|cpp|cxx|h|hpp|dart|exs?|erl|clj|hs|lua|r|jl|zig|vue|svelte|astro|razor|sh|bash|ps1|bats|feature)$/i;

export function isCode(path: string): boolean {
  return CODE.test(path);
}

export function isTest(path: string): boolean {
  return isCode(path) && (TEST.test(path) || TEST_CLASS.test(path));
}

/** A name that many folders of one project have a file by. */
export function isGenericName(name: string): boolean {
  return /^(?:index|main|mod|lib|__init__|page|route|layout|types?|models?|config|readme|conftest)\./i.test(name);
}
