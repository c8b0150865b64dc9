import { thousands } from '../../../common/text.js';
import { groupBy } from '../../../common/collections.js';
import type { Row } from '../../../sparql/query/results.js';
import { brando, lastSegment } from '../../../load/vocabulary/namespaces.js';
import { html, type Content, type Html } from './markup.js';
import { aside, day, empty, nodeLink, nodeLinks, rest, type Display } from './parts.js';
import { textOf, type NameOf } from './rows.js';

/** The axis goes no further, so that an end in 2099 leaves room for the others. */
const YEARS_AHEAD = 4;

/** How many of a campaign's brands are named. */
const BRANDS = 3;

interface TimelineBar {
  readonly id: string;
  readonly name: string;
  readonly kind: Content;
  readonly isCampaign: boolean;
  /** An open end is infinite. */
  readonly start: number;
  readonly end: number;
}

function momentOf(row: Row, variable: string, open: number): number {
  const moment = Date.parse(textOf(row, variable));
  return Number.isNaN(moment) ? open : moment;
}

function brandList(brands: readonly string[], brandName: NameOf, display: Display): Content {
  const links = (from: number, to?: number) => nodeLinks(display, brands.slice(from, to), brandName);
  if (brands.length > BRANDS) return [links(0, BRANDS), ` and ${thousands(brands.length - BRANDS)} more`];
  return [links(0, -1), brands.length > 1 && ' and ', links(-1)];
}

function entriesOf(
  campaigns: readonly Row[],
  expiring: readonly Row[],
  brandName: NameOf,
  at: number,
  display: Display,
): TimelineBar[] {
  const entries = [...groupBy(campaigns, (row) => row.campaign).values()].map((rows): TimelineBar => {
    const [row = {}] = rows;
    const brands = rows.map((each) => textOf(each, 'brand'));
    return {
      id: textOf(row, 'campaign'),
      name: textOf(row, 'name'),
      kind: ['Campaign of ', brandList(brands, brandName, display)],
      isCampaign: true,
      start: momentOf(row, 'start', -Infinity),
      end: momentOf(row, 'end', Infinity),
    };
  });
  for (const row of expiring.filter((each) => each.class !== brando('Campaign'))) {
    const kind = lastSegment(textOf(row, 'class')).replace('AutomationRule', 'Automation rule');
    entries.push({
      id: textOf(row, 'node'),
      name: textOf(row, 'name'),
      kind,
      isCampaign: false,
      start: at,
      end: momentOf(row, 'end', at),
    });
  }
  // What ends next comes first, and what has ended comes last.
  const isOver = ({ end }: TimelineBar) => Number(end < at);
  return entries.sort((a, b) => isOver(a) - isOver(b) || Math.abs(a.end - at) - Math.abs(b.end - at) || 0);
}

function datesOf({ isCampaign, start, end }: TimelineBar): string {
  if (!Number.isFinite(end)) return Number.isFinite(start) ? `From ${day(start)}` : 'No dates';
  return isCampaign && Number.isFinite(start) ? `${day(start)} – ${day(end)}` : `Ends ${day(end)}`;
}

/** From the rows of campaigns and expiring. */
export function timeline(
  campaigns: readonly Row[],
  expiring: readonly Row[],
  brandName: NameOf,
  at: number,
  display: Display,
): Html {
  const entries = entriesOf(campaigns, expiring, brandName, at, display);
  if (entries.length === 0) return empty('There is no campaign, and nothing is due to expire.');
  const yearOf = (moment: number) => new Date(moment).getUTCFullYear();
  const first = yearOf(at) - 1;
  const last = entries
    .flatMap(({ start, end }) => [yearOf(start), yearOf(end)])
    .filter((year) => year <= yearOf(at) + YEARS_AHEAD)
    .reduce((latest, year) => Math.max(latest, year), yearOf(at) + 1);
  const years = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const [from, to] = [Date.UTC(first, 0), Date.UTC(last + 1, 0)];
  const place = (moment: number) => `${(100 * Math.min(1, Math.max(0, (moment - from) / (to - from)))).toFixed(2)}%`;

  const line = (entry: TimelineBar) => {
    const { id, name, kind, isCampaign, start, end } = entry;
    const classes = [
      isCampaign ? 'campaign' : 'expiry',
      end < at && 'over',
      start < from && 'earlier',
      end > to && 'later',
    ];
    return html`<li>
      <span>${nodeLink(display, id, name)}${aside([kind, end < at && ', ended'])}</span>
      <span class="lane">
        <span
          class="${classes.filter(Boolean).join(' ')}"
          style="${`--from:${place(start)};--to:${place(end)}`}"
        ></span>
      </span>
      <span class="dates">${datesOf(entry)}</span>
    </li>`;
  };
  return html`<div class="timeline" style="${`--years:${years.length};--now:${place(at)}`}">
      <div class="axis" aria-hidden="true"><span>${years.map((year) => html`<span>${year}</span>`)}</span></div>
      <ul>
        ${entries.slice(0, display.limit).map(line)}
      </ul>
    </div>
    <p class="legend">The dashed line is ${day(at)}. An arrow goes on beyond the chart. Dates are in UTC.</p>
    ${rest(entries.length, display, 'entries')}`;
}
