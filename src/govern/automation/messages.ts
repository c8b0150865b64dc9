import type { WebhookFormat } from '../../common/chat-services.js';
import { printable } from '../../common/text.js';

/** The body in the format `json`, from which the others are made. */
export interface Message {
  readonly name: string;
  readonly message: string;
  readonly text: string;
}

/** A zero-width space. It is invisible, but keeps a chat service from reading text as a mention or a function. */
const BREAK = '\u200b';
const NAME_LENGTH = 200;
const DISCORD_LENGTH = 2000;
/** The length that Slack advises. At 3 bytes a character it also fits the 28 kB of Teams and 32 kB of Google Chat. */
const LENGTH = 4000;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Escapes each character, and stops before the limit, never inside a character or an escape. */
function fitted(text: string, limit: number, escape = (char: string) => char): string {
  let result = '';
  for (const char of text) {
    const escaped = escape(char);
    if (result.length + escaped.length >= limit) return `${result}…`;
    result += escaped;
  }
  return result;
}

function withoutMentions(text: string): string {
  return text.replace(/<(?=[!@#]|users\/|at>|\w+:\S)|(?<!\w)@(?=\w)/gi, `$&${BREAK}`);
}

const BODIES: Record<Exclude<WebhookFormat, 'json'>, (line: string) => object> = {
  slack: (line) => ({ text: fitted(line, LENGTH, (char) => ENTITIES[char] ?? char), mrkdwn: false }),
  discord: (line) => ({
    content: fitted(line, DISCORD_LENGTH, (char) => ('\\*_~`|<>[]#-'.includes(char) ? `\\${char}` : char)),
    allowed_mentions: { parse: [] },
    // SUPPRESS_EMBEDS: a link gets no preview.
    flags: 4,
  }),
  teams: (line) => ({
    type: 'message',
    attachments: [
      {
        contentType: 'application/vnd.microsoft.card.adaptive',
        contentUrl: null,
        content: {
          type: 'AdaptiveCard',
          version: '1.2',
          // A TextRun takes no Markdown, but it does take functions such as {{DATE(…)}}.
          body: [
            {
              type: 'RichTextBlock',
              inlines: [{ type: 'TextRun', text: fitted(line.replace(/\{(?=\{)/g, `{${BREAK}`), LENGTH) }],
            },
          ],
        },
      },
    ],
  }),
  // Google Chat has no escapes, so the line goes in a code block, without the backticks that could close it.
  'google-chat': (line) => ({ text: `\`\`\`\n${fitted(line.replaceAll('`', "'"), LENGTH - 8)}\n\`\`\`` }),
};

/** The body to post, in which a user's text can trigger no mention and no markup. */
export function bodyOf(format: WebhookFormat, whole: Message): string {
  // Many chat tools show the `text` of any body.
  if (format === 'json') return JSON.stringify({ ...whole, text: withoutMentions(whole.text) });
  const line = printable(`${fitted(whole.name, NAME_LENGTH)} fired: ${whole.message}`);
  return JSON.stringify(BODIES[format](withoutMentions(line)));
}
