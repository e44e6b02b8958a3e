import { SpecyardError } from '../../project/errors.ts';

/** `markdown` is `speckit.plan.md` and `markdown-dashed` is `speckit-plan.md`. A `recipe` is YAML. */
export type Format = 'skill' | 'markdown' | 'markdown-dashed' | 'mdc' | 'toml' | 'recipe' | 'copilot-agent';

export interface Agent {
  key: string;
  name: string;
  /** Where its commands go: from the project root, or from the home folder after `~/`. Empty if the user says. */
  folder: string;
  format: Format;
  /** The file of standing instructions that it reads. */
  contextFile?: string;
  /** What it replaces with the user's words; empty if it has no such thing. */
  token: string;
  /** What the user types before a command's name, and between its parts. */
  prefix: string;
  separator: '.' | '-';
  /** Where earlier versions of Spec Kit put its commands, as Markdown. */
  olderFolder?: string;
}

type Row = [name: string, folder: string, format: Format, contextFile?: string, unusual?: Partial<Agent>];

const SHARED = 'AGENTS.md';

const ROWS: Record<string, Row> = {
  agy: ['Antigravity', '.agents/skills', 'skill', SHARED],
  alquimia: ['Alquimia', '.alquimia/skills', 'skill', 'ALQUIMIA.md'],
  amp: ['Amp', '.agents/commands', 'markdown', SHARED],
  auggie: ['Auggie CLI', '.augment/commands', 'markdown', '.augment/rules/specify-rules.md'],
  bob: ['IBM Bob', '.bob/skills', 'skill', SHARED, { olderFolder: '.bob/commands' }],
  claude: ['Claude Code', '.claude/skills', 'skill', 'CLAUDE.md', { olderFolder: '.claude/commands' }],
  cline: ['Cline', '.clinerules/workflows', 'markdown-dashed', '.clinerules/specify-rules.md'],
  codebuddy: ['CodeBuddy', '.codebuddy/commands', 'markdown', 'CODEBUDDY.md'],
  codex: ['Codex CLI', '.agents/skills', 'skill', SHARED, { prefix: '$' }],
  'command-code': ['Command Code', '.commandcode/skills', 'skill', undefined, { prefix: '$' }],
  copilot: ['GitHub Copilot', '.github/skills', 'skill', '.github/copilot-instructions.md'],
  'cursor-agent': ['Cursor', '.cursor/skills', 'skill', '.cursor/rules/specify-rules.mdc'],
  devin: ['Devin', '.devin/skills', 'skill', SHARED],
  droid: ['Factory Droid', '.factory/skills', 'skill'],
  firebender: ['Firebender', '.firebender/commands', 'mdc', '.firebender/rules/specify-rules.mdc'],
  forge: ['Forge', '.forge/commands', 'markdown', SHARED, { token: '{{parameters}}', separator: '-' }],
  gemini: ['Gemini CLI', '.gemini/commands', 'toml', 'GEMINI.md', { token: '{{args}}' }],
  generic: ['Any other agent', '', 'markdown', SHARED],
  goose: ['Goose', '.goose/recipes', 'recipe', SHARED, { token: '{{args}}' }],
  grok: ['Grok', '.grok/skills', 'skill', SHARED],
  hermes: ['Hermes', '~/.hermes/skills', 'skill', SHARED],
  junie: ['Junie', '.junie/commands', 'markdown-dashed', '.junie/AGENTS.md'],
  kilocode: [
    'Kilo Code',
    '.kilo/commands',
    'markdown',
    '.kilocode/rules/specify-rules.md',
    { olderFolder: '.kilocode/workflows' },
  ],
  kimi: ['Kimi Code', '.kimi-code/skills', 'skill', SHARED, { prefix: '/skill:' }],
  'kiro-cli': ['Kiro CLI', '.kiro/prompts', 'markdown', SHARED, { token: '' }],
  lingma: ['Lingma', '.lingma/skills', 'skill', '.lingma/rules/specify-rules.md'],
  omp: ['Oh My Pi', '.omp/commands', 'markdown', SHARED],
  opencode: ['opencode', '.opencode/commands', 'markdown', SHARED, { olderFolder: '.opencode/command' }],
  pi: ['Pi', '.pi/prompts', 'markdown', SHARED],
  qodercli: ['Qoder CLI', '.qoder/skills', 'skill', 'QODER.md'],
  qwen: ['Qwen Code', '.qwen/commands', 'markdown', 'QWEN.md'],
  rovodev: ['Rovo Dev', '.rovodev/skills', 'skill', SHARED],
  shai: ['SHAI', '.shai/commands', 'markdown', 'SHAI.md'],
  tabnine: ['Tabnine CLI', '.tabnine/agent/commands', 'toml', 'TABNINE.md', { token: '{{args}}' }],
  trae: ['Trae', '.trae/skills', 'skill', '.trae/rules/project_rules.md'],
  vibe: ['Mistral Vibe', '.vibe/skills', 'skill', SHARED],
  zcode: ['ZCode', '.zcode/skills', 'skill', 'ZCODE.md', { prefix: '$' }],
  zed: ['Zed', '.agents/skills', 'skill', SHARED],
};

export const AGENTS: readonly Agent[] = Object.entries(ROWS).map(
  ([key, [name, folder, format, contextFile, unusual]]) => {
    const separator = format === 'skill' || format === 'markdown-dashed' ? '-' : '.';
    return { key, name, folder, format, contextFile, token: '$ARGUMENTS', prefix: '/', separator, ...unusual };
  },
);

export function findAgent(key: string | undefined): Agent | undefined {
  return AGENTS.find((agent) => agent.key === key);
}

export function requireAgent(key: string): Agent {
  const agent = findAgent(key);
  if (agent) return agent;
  const near = AGENTS.find((other) => `${other.key} ${other.name}`.toLowerCase().includes(key.toLowerCase()));
  const remedy = near ? `Did you mean "${near.key}"?` : 'See "specyard integration list --all".';
  throw new SpecyardError('unknown_integration', `There is no integration "${key}". ${remedy}`);
}

/** What a user of this agent types for a command such as `speckit.git.commit`. */
export function invocation(key: string | undefined, command: string, separator?: string): string {
  const agent = findAgent(key);
  const isDashed = (separator ?? agent?.separator) === '-';
  return (agent?.prefix ?? '/') + (isDashed ? command.replaceAll('.', '-') : command);
}
