import Yasqe from '@zazuko/yasqe';

export interface Editor {
  getValue(): string;
  setValue(text: string): void;
  on(event: 'changes', handler: () => void): void;
}

function loadStyles(): Promise<unknown> {
  const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: 'assets/editor.css' });
  document.head.append(link);
  return new Promise((resolve) => (link.onload = link.onerror = resolve));
}

// The editor measures its text when it starts, so importing it waits for its styles.
await loadStyles();

// The other completers fetch from elsewhere. Options are merged into the defaults, so a shorter list must go here.
Yasqe.defaults.autocompleters = ['variables'];

export function createEditor(parent: HTMLElement, value: string, run: () => void): Editor {
  const options = {
    value,
    screenReaderLabel: 'SPARQL query',
    editorHeight: '20rem',
    showQueryButton: false,
    createShareableLink: null,
    consumeShareLink: null,
    persistenceId: null,
    // The editor's own check would mark the prefixes that the server declares as undefined.
    syntaxErrorCheck: false,
    // Tab moves on, as it does everywhere else.
    extraKeys: { Tab: false, 'Shift-Tab': false, 'Ctrl-Enter': run, 'Cmd-Enter': run },
  };
  // Its types rest on CodeMirror's, which it does not ship.
  return new Yasqe(parent, options as never) as unknown as Editor;
}
