import { unique } from '../../../common/collections.js';
import { count, quote } from '../../../common/text.js';
import type { Row } from '../../../sparql/query/results.js';
import { html } from '../../../govern/report/html/markup.js';
import { capitalised, empty, panel } from '../../../govern/report/html/parts.js';
import { namesIn, textOf } from '../../../govern/report/html/rows.js';
import type { CheckResult } from '../../../check/check.js';
import type { BrandConfig } from '../../../resolve/types.js';
import { lastSegment } from '../../../load/vocabulary/namespaces.js';
import { NAMED_FACETS } from '../../../rules/scope/facets.js';
import { ApiError, withFields, type Api, type QueryFields } from '../api.js';
import { control, dateInput, field, input, onSubmit, optionsIn, select, setOptions, valuesOf } from '../controls.js';
import { announce, byId, region, show, type View } from '../dom.js';
import type { Page } from '../page.js';
import { checkView, namesWith, resolutionView, tieView, type Background } from '../resolution.js';
import { remember } from '../route.js';

/** The choice of category that stands for `allCategories`. Every other choice is an IRI. */
const ALL_CATEGORIES = '*';

/** The form's fields, with the further facets as pairs. */
function requestOf({ facets = '', ...named }: QueryFields): { named: QueryFields; further: [string, string][] } {
  const further = facets
    .split(',')
    .filter((pair) => pair.trim())
    .map((pair): [string, string] => {
      const [, key, value = ''] = /^\s*([^=\s][^=]*)=(.*)$/.exec(pair) ?? [];
      if (!key) throw new Error(`write a further facet as \`key=value\`, not ${quote(pair.trim())}`);
      return [key.trim(), value.trim()];
    });
  const { category, ...others } = named;
  return { named: category === ALL_CATEGORIES ? { ...others, allCategories: 'true' } : named, further };
}

async function readBrand(api: Api, brand: string) {
  const rowsOf = async (name: string) => (await api.query(name, { brand })).rows;
  const [contexts, facets, categories, policies] = await Promise.all([
    rowsOf('contexts'),
    rowsOf('context-facets'),
    rowsOf('category-hierarchy'),
    rowsOf('policies'),
  ]);
  return { contexts, facets, categories, policies };
}

export const explorer: Page = {
  title: 'Explorer',
  lead: 'The rules in force for one request, and why.',
  frame: ({ fields }) => {
    const request = html`<form id="request-form">
      <div class="fields six">
        ${select('brand', 'Brand', fields.brand, true)} ${select('context', 'Context', fields.context, true)}
        ${input('facets', 'Further facets', fields.facets, { placeholder: 'key=value, key=value', wide: true })}
        ${NAMED_FACETS.map((name) => input(name, capitalised(name), fields[name]))}
        ${select('category', 'Category', fields.category, true)} ${input('gtin', 'GTIN', fields.gtin)}
        ${input('product', 'Product', fields.product)} ${dateInput('Date, if not today', fields.at)}
        <div><button class="primary">Resolve</button></div>
      </div>
    </form>`;
    const check = html`<form id="check-form">
        ${field('text', 'Text', html`<textarea id="field-text" rows="2"></textarea>`)}
        <div class="actions">
          <button>Check the text</button><span class="note">Only prohibited terms are checked, not guard rails.</span>
        </div>
      </form>
      <div class="body" id="checked" hidden></div>`;
    return html`<div class="panels">
        ${panel({ id: 'request', title: 'Request' }, request)} ${panel({ id: 'check', title: 'Text check' }, check)}
      </div>
      <div class="panels" id="resolution"></div>`;
  },

  start({ api }) {
    const [form, result, checked] = [byId<HTMLFormElement>('request-form'), byId('resolution'), byId('checked')];
    const [brand, context, category, text] = [
      control('brand'),
      control('context'),
      control('category'),
      control('text'),
    ];
    const suggestions = NAMED_FACETS.map((name) => [name, byId(`values-${name}`)] as const);
    const [fillResult, fillCheck] = [region(result, 25), region(checked, 25)];
    let known: { id: string; found: Awaited<ReturnType<typeof readBrand>> } | undefined;
    let brands: readonly Row[] = [];
    let nameOf = lastSegment;

    /** Reads the brand's nodes unless they are known, and offers them in the form. */
    async function learn(id: string) {
      if (known?.id === id) return known.found;
      const found = await readBrand(api, id);
      if (brand.value !== id) return found;
      known = { id, found };
      setOptions(context, [['', 'Choose by the facets'], ...optionsIn(found.contexts, 'context', 'name')]);
      setOptions(category, [
        ['', 'None'],
        [ALL_CATEGORIES, 'All categories'],
        ...optionsIn(found.categories, 'category', 'name'),
      ]);
      for (const [name, list] of suggestions) {
        const values = found.facets
          .filter((row) => row.facet === name && row.value !== '*')
          .map((row) => textOf(row, 'value'));
        show(
          list,
          unique(values).map((value) => html`<option value="${value}"></option>`),
        );
      }
      return found;
    }

    async function resolve(): Promise<View> {
      if (!brand.value) return () => empty('The graph has no brand.');
      // What is typed while the brand is read belongs to the next request.
      const { named, further } = requestOf(valuesOf(form));
      const { contexts, facets, policies } = await learn(brand.value);
      const names = [...brands, ...contexts, ...policies].map((row) => ({
        ...row,
        id: row.context ?? row.policy ?? row.brand ?? '',
      }));
      const background: Background = { nameOf: namesIn(names, 'id'), facets };
      const pairs = [...Object.entries(named), ...further.map((pair) => ['facet', pair.join('=')])];
      try {
        const config = await api.json<BrandConfig>(withFields('brand-config', pairs));
        const prompt = await api.text(withFields('prompt', pairs));
        nameOf = namesWith(config, background.nameOf);
        announce(config.context ? `The context is ${nameOf(config.context.id)}.` : 'No context is chosen.');
        return (display) => resolutionView(config, prompt, background, display);
      } catch (error) {
        if (!(error instanceof ApiError && error.code === 'ambiguous-context')) throw error;
        announce('More than one context fits.');
        return (display) => tieView(error.message, error.contexts, background, display);
      }
    }

    async function check(): Promise<View> {
      const given = text.value;
      const { named, further } = requestOf(valuesOf(form));
      const found = await api.json<CheckResult>('check', {
        ...named,
        ...(named.allCategories && { allCategories: true }),
        facets: Object.fromEntries(further),
        text: given,
      });
      announce(count(found.matches.length, 'match', 'matches'));
      return (display) => checkView(given, found, nameOf, display);
    }

    /** A verdict on the text must not outlive the request that it was for. */
    async function update(load: () => Promise<View>): Promise<void> {
      await fillResult(load);
      checked.hidden = text.value === '';
      if (!checked.hidden) await fillCheck(check);
    }
    function submit(): void {
      remember('explorer', valuesOf(form));
      void update(() => resolve());
    }
    onSubmit(form, submit);
    onSubmit(byId('check-form'), submit);
    text.addEventListener('input', () => (checked.hidden = true));
    form.addEventListener('change', ({ target }) => {
      if (target === brand) context.value = category.value = '';
      if (target instanceof HTMLSelectElement) submit();
    });
    result.addEventListener('click', ({ target }) => {
      const chosen = (target as Element).closest<HTMLElement>('[data-context]')?.dataset.context;
      if (!chosen) return;
      context.value = chosen;
      submit();
    });

    return async () => {
      known = undefined;
      brands = (await api.query('brand-architecture')).rows;
      setOptions(brand, optionsIn(brands, 'brand', 'name'));
      await update(resolve);
    };
  },
};
