import { asArray, isObject } from '../../../common/collections.js';
import { count } from '../../../common/text.js';
import { warningList } from '../../../govern/report/html/findings.js';
import { html } from '../../../govern/report/html/markup.js';
import { empty, panel, resultTable } from '../../../govern/report/html/parts.js';
import { toTable, type JsonResults } from '../../../govern/report/html/rows.js';
import { download, type ListedQuery, type ListedParameter } from '../api.js';
import {
  PARAMETER_MARK,
  control,
  input,
  marked,
  onSubmit,
  select,
  setOptions,
  valuesOf,
  type Option,
} from '../controls.js';
import { announce, byId, failure, region, show, type View } from '../dom.js';
import type { Editor } from '../editor.js';
import type { Page } from '../page.js';
import { remember } from '../route.js';

const EXAMPLE = `PREFIX brando: <https://brandoschema.com/>
PREFIX bg: <urn:brandgraph:>

SELECT ?name ?enforcedAs
WHERE {
  ?policy bg:class brando:Policy ; bg:label ?name ; bg:enforcedAs ?enforcedAs .
}
ORDER BY ?name
`;

const VIEWS: readonly Option[] = [
  ['', 'Merged, with derived triples'],
  ['true', 'As stated in the files'],
];

const VARIABLE =
  /[?$](_{1,2})([A-Za-z]\w*?)(?:_(?:iri|integer|number|decimal|boolean|literal|xsd_\w+|en|de|es|fr|it|ja|nl|pt|zh))?\b/g;

/** The parameters of an edited query, by the look of its variables. The server has the last word. */
function parametersIn(text: string, saved: ListedQuery | undefined): ListedParameter[] {
  const found = [...text.replace(/^\s*#.*/gm, '').matchAll(VARIABLE)].map(([, marks, name = '']) => ({
    name,
    required: marks === '_' && name !== 'at',
  }));
  const implied = /^#\+ context: selected/m.test(text) ? (saved?.parameters ?? []) : [];
  return [...found, ...implied];
}

function defaultsOf(saved: ListedQuery | undefined): Map<string, string> {
  const entries = asArray(saved?.metadata.defaults).flatMap((entry) => (isObject(entry) ? Object.entries(entry) : []));
  return new Map(entries.flatMap(([name, value]) => (typeof value === 'string' ? [[name, value]] : [])));
}

export const sparql: Page = {
  title: 'SPARQL',
  lead: 'Run a saved query, change one, or write your own. Queries only read.',
  frame: ({ fields }) => {
    const form = html`<form id="query-form">
      <div class="fields six">
        ${select('query', 'Saved query', fields.query, true)}${select('stated', 'Data', fields.stated, true)}
      </div>
      <div id="editor"></div>
      <div class="fields six" id="parameters"></div>
      <div class="actions">
        <button class="primary">Run</button><button type="button" id="csv">Download CSV</button>
        <span class="note">Ctrl+Enter runs the query. A variable such as <code>?_name</code> is a parameter.</span>
      </div>
      <div id="csv-failure" hidden></div>
    </form>`;
    return html`<div class="panels">
      ${panel({ id: 'query', title: 'Query' }, form)}${panel({ id: 'results', title: 'Results' })}
    </div>`;
  },

  start({ api, fields }) {
    const [form, holder, boxes] = [byId<HTMLFormElement>('query-form'), byId('editor'), byId('parameters')];
    const [chooser, csvFailure] = [control('query'), byId('csv-failure')];
    const fill = region(byId('results-body'), 100);
    let queries: readonly ListedQuery[] = [];
    let editor: Editor | undefined;
    let lastRun: (() => Promise<View>) | undefined;
    let drawn: string | undefined;

    const saved = () => queries.find(({ name }) => name === chooser.value);
    const isStated = () => control('stated').value === 'true';
    const text = () => editor?.getValue() ?? '';
    const isAsSaved = () => text() === saved()?.text.replace(/\r\n?/g, '\n');
    const parameters = () => (isAsSaved() ? (saved()?.parameters ?? []) : parametersIn(text(), saved()));
    const given = () =>
      Object.fromEntries(
        Object.entries(valuesOf(form)).flatMap(([name, value]) =>
          name.startsWith(PARAMETER_MARK) ? [[name.slice(PARAMETER_MARK.length), value]] : [],
        ),
      );
    const keepInAddress = () =>
      remember('sparql', {
        query: chooser.value,
        text: isAsSaved() ? '' : text(),
        stated: control('stated').value,
        ...marked(given()),
      });

    function drawParameters(values = valuesOf(form)): void {
      const defaults = defaultsOf(saved());
      const wanted = [...new Map(parameters().map(({ name, required }) => [name, required]))];
      if (drawn === (drawn = JSON.stringify([chooser.value, wanted]))) return;
      const box = ([name, required]: [string, boolean]) =>
        input(PARAMETER_MARK + name, required ? `${name} (required)` : name, values[PARAMETER_MARK + name], {
          placeholder: defaults.get(name),
        });
      show(boxes, wanted.map(box));
    }

    function run(): Promise<void> {
      const request = { query: text(), parameters: given(), stated: isStated(), format: 'json' };
      keepInAddress();
      lastRun = async () => {
        const { result, warnings } = await api.withWarnings<JsonResults>('queries', request);
        const table = toTable(result);
        announce(
          count(table.rows.length, 'row') + (warnings.length > 0 ? `, ${count(warnings.length, 'warning')}` : ''),
        );
        return (display) => [
          warningList(warnings),
          html`<p class="note">${count(table.rows.length, 'row')}</p>`,
          resultTable(table, display),
        ];
      };
      return fill(lastRun);
    }

    /** Only a saved query runs unasked: a link could hold any text. */
    function runIfReady(): Promise<void> {
      const [values, defaults] = [given(), defaultsOf(saved())];
      const isMissing = ({ name, required }: ListedParameter) =>
        required && !Object.hasOwn(values, name) && !defaults.has(name);
      if (isAsSaved() && !parameters().some(isMissing)) return run();
      lastRun = undefined;
      return fill(
        () => () =>
          empty(
            parameters().some(isMissing)
              ? 'Fill in the parameters, and run the query.'
              : 'Run the query to see its results.',
          ),
      );
    }

    onSubmit(form, run);
    setOptions(control('stated'), VIEWS);
    control('stated').addEventListener('change', () => void (lastRun ? run() : keepInAddress()));
    chooser.addEventListener('change', () => {
      const chosen = saved();
      if (chosen) editor?.setValue(chosen.text);
      drawParameters();
      keepInAddress();
      void runIfReady();
    });
    byId('csv').addEventListener('click', () => {
      csvFailure.hidden = true;
      const request = { query: text(), parameters: given(), stated: isStated(), format: 'csv', bom: true };
      download(`${isAsSaved() ? chooser.value : 'query'}.csv`, 'queries', request).catch((error: unknown) => {
        csvFailure.hidden = false;
        show(csvFailure, failure(error, false));
      });
    });

    async function open(): Promise<void> {
      const [{ createEditor }, listed] = await Promise.all([
        import('../editor.js'),
        api.json<ListedQuery[]>('queries'),
      ]);
      queries = listed;
      setOptions(chooser, [['', 'None'], ...queries.map(({ name }): Option => [name, name])]);
      editor = createEditor(holder, fields.text ?? saved()?.text ?? EXAMPLE, () => void run());
      editor.on('changes', () => drawParameters());
      drawParameters(fields);
      if (!form.isConnected) return;
      if (chooser.value && !saved())
        await fill(() => () => failure(`there is no saved query \`${chooser.value}\``, false));
      else await runIfReady();
    }

    let opening: Promise<void> | undefined;
    return async () => {
      // A new revision changes the results, and leaves the reader's text alone.
      if (editor) return lastRun && fill(lastRun);
      return (opening ??= open().finally(() => (opening = undefined)));
    };
  },
};
