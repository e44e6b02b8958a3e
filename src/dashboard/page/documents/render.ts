import DOMPurify from 'dompurify';
import { Marked, type Token } from 'marked';

/** Where a document's own links and images lead. Undefined for a path that names no file of the feature. */
export interface Targets {
  link(path: string): string | undefined;
  image(path: string): string | undefined;
}

const OUTSIDE_LINK = /^(https?:\/\/|mailto:)/i;
const HAS_SCHEME = /^[^/?#]*:/;
const FRONT_MATTER = /^---\n(?=[\w-]+:)([\s\S]*?\n)---(?=\n|$)/;
/** Markdown has no form for these, and without attributes they can do nothing. It matches them once escaped. */
const HARMLESS_TAG = /&#60;(\/?(?:br|sub|sup|kbd|details|summary)) ?\/?&#62;/gi;

const ALLOWED = {
  ALLOWED_TAGS: `h1 h2 h3 h4 h5 h6 p br hr blockquote pre code ul ol li input table thead tbody tr th td
    a img em strong del span sub sup kbd details summary`.split(/\s+/),
  ALLOWED_ATTR: 'href target rel title src alt class start align type checked disabled data-line'.split(' '),
  ALLOW_DATA_ATTR: false,
  RETURN_DOM_FRAGMENT: true as const,
};

/** Markdown as elements, each block with its `data-line`. HTML in it stays text; the sanitiser is a second guard. */
export function renderMarkdown(text: string, targets: Targets): DocumentFragment {
  const lines = new Map<Token, number>();
  const marked = markedFor(targets, lines);
  const blocks = marked.lexer(text.replace(/\r\n?/g, '\n').replace(FRONT_MATTER, '```\n$1```'));
  numberLines(blocks, 1, lines);
  const html = blocks.map((block) => withLine(marked.parser([block]), lines.get(block)));
  return DOMPurify.sanitize(html.join(''), ALLOWED) ?? new DocumentFragment();
}

function numberLines(blocks: Token[], first: number, lines: Map<Token, number>): void {
  let line = first;
  for (const block of blocks) {
    lines.set(block, line);
    if (block.type === 'list') numberLines(block.items, line, lines);
    line += block.raw.split('\n').length - 1;
  }
}

function withLine(html: string, line: number | undefined): string {
  return line === undefined ? html : html.replace(/^<\w+/, `$& data-line="${line}"`);
}

function markedFor(targets: Targets, lines: Map<Token, number>): Marked {
  return new Marked({
    tokenizer: {
      // Inside <script> or <pre>, marked would pass text on unescaped. Taking every tag for text keeps it out of there.
      tag(source) {
        const raw = this.rules.inline.tag.exec(source)?.[0];
        return raw ? { type: 'html', raw, text: raw, block: false, inLink: false, inRawBlock: false } : undefined;
      },
    },
    renderer: {
      html({ text, block }) {
        const escaped = escapeHtml(withoutComments(text).trim());
        const shown = escaped.replace(HARMLESS_TAG, '<$1>');
        return block && shown && !shown.startsWith('<') ? `<p>${shown}</p>` : shown;
      },
      // A spec opens with one bold field on each line, and means them to stay apart.
      paragraph({ tokens }) {
        return `<p>${this.parser.parseInline(tokens).replaceAll('\n<strong>', '<br><strong>')}</p>`;
      },
      listitem(item) {
        return withLine(`<li>${this.parser.parse(item.tokens)}</li>`, lines.get(item));
      },
      link({ href, tokens, raw }) {
        const label = this.parser.parseInline(tokens);
        if (OUTSIDE_LINK.test(href)) return outsideLink(href, label);
        if (HAS_SCHEME.test(href)) return escapeHtml(raw);
        const target = targets.link(href);
        return target
          ? `<a href="${escapeHtml(target)}">${label}</a>`
          : `<span title="${escapeHtml(href)}">${label}</span>`;
      },
      // Loading a remote image would tell its host that the document was opened, so it becomes a link.
      image({ href, text, raw }) {
        if (OUTSIDE_LINK.test(href)) return outsideLink(href, escapeHtml(text || href));
        const target = HAS_SCHEME.test(href) ? undefined : targets.image(href);
        return target ? `<img src="${escapeHtml(target)}" alt="${escapeHtml(text)}">` : escapeHtml(raw);
      },
    },
  });
}

function outsideLink(href: string, label: string): string {
  return `<a href="${escapeHtml(href)}" target="_blank" rel="noopener noreferrer">${label}</a>`;
}

function withoutComments(html: string): string {
  return html.replace(/<!--[\s\S]*?(-->|$)/g, '');
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
