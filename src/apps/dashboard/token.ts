import { html } from '../../govern/report/html/markup.js';
import { notice } from '../../govern/report/html/parts.js';
import { byId, show } from './dom.js';

const KEY = 'brandgraph-token';

/** A browser may refuse storage. The token then lasts until the page is loaded again. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

let token = withStorage((storage) => storage.getItem(KEY)) ?? undefined;
let asking: Promise<void> | undefined;

export const currentToken = () => token;

export function forgetToken(): void {
  withStorage((storage) => storage.removeItem(KEY));
}

/** Shows the form in place of the page. All the requests that were refused wait for the one answer. */
export function askForToken(): Promise<void> {
  return (asking ??= new Promise((resolve) => {
    const [form, main, input] = [byId('sign-in'), byId('main'), byId<HTMLInputElement>('token')];
    forgetToken();
    [form.hidden, main.hidden] = [false, true];
    show(byId('refused'), html`${token !== undefined && notice('bad', 'The server refused that token.')}`);
    input.focus();
    form.onsubmit = (event) => {
      event.preventDefault();
      const given = (token = input.value.trim());
      withStorage((storage) => storage.setItem(KEY, given));
      [form.hidden, main.hidden, input.value, asking] = [true, false, '', undefined];
      main.focus();
      resolve();
    };
  }));
}
