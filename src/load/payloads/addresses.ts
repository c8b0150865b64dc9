import { holdsSecret, masked } from '../../common/secrets.js';
import { quote } from '../../common/text.js';

const VARIABLE = /^env:(BRANDGRAPH_URL_\w+)$/;

export const isReference = (text: string) => /^env:/i.test(text);

/** Whether a webhook or a data source is something to request, and no name or description. */
export const isAddress = (text: string) => /^https?:/i.test(text) || isReference(text);

/** What is wrong with an address as it is written, and the remedy. */
export function faultOf(text: string): [message: string, help: string] | undefined {
  if (isReference(text) && !VARIABLE.test(text))
    return [
      `${quote(text)} names no variable that may be read`,
      'write `env:BRANDGRAPH_URL_` and a name of letters, digits and `_`',
    ];
  // Prose that begins with an address is a description, which Brando allows.
  if (/^https?:\/\/\S*$/i.test(text) && !URL.canParse(text))
    return [`${quote(masked(text))} is not a URL`, 'correct its host or port'];
  return undefined;
}

/** A long run of letters and digits in a webhook's path is its token. In a data source's it is as often an id. */
export function looksSecret(text: string, isWebhook: boolean): boolean {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return false;
  const isToken = (segment: string) => /^[\w-]{20,}$/.test(segment) && (segment.match(/\d[a-z]/gi)?.length ?? 0) > 1;
  return holdsSecret(text) || (isWebhook && new URL(text).pathname.split('/').some(isToken));
}

/** The URL that an address stands for. The prefix keeps a graph from sending other variables anywhere. */
export function urlOf(address: string): { url: string; problem?: undefined } | { url?: undefined; problem: string } {
  if (!isReference(address)) return { url: address };
  const name = VARIABLE.exec(address)?.[1];
  if (!name) return { problem: 'only variables that begin with `BRANDGRAPH_URL_` are read' };
  const url = process.env[name]?.trim();
  if (!url) return { problem: `the variable ${quote(name)} is not set` };
  return /^https?:\/\//i.test(url) && URL.canParse(url)
    ? { url }
    : { problem: `the variable ${quote(name)} holds no http or https URL` };
}
