import { dateTime, link, text } from '../read/statement.js';
import { weeklyWords, type Weekly } from '../../rules/scope/weekly.js';
import type { Window } from '../../rules/scope/windows.js';
import { PREFIXES, bg } from '../vocabulary/namespaces.js';
import type { Emit } from './scope-triples.js';

const SCHEDULE = `${PREFIXES.bg}schedule:`;

/** The IRI says all of a schedule, so that one read from any store can be judged. */
export function scheduleIri(schedule: readonly Weekly[] = []): string {
  return SCHEDULE + schedule.map(({ zone, hours }) => [encodeURIComponent(zone), ...hours.flat()].join()).join(';');
}

export function scheduleIn(iri: string): Weekly[] {
  return (iri.slice(SCHEDULE.length).match(/[^;]+/g) ?? []).map((part) => {
    const [zone = '', ...edges] = part.split(',');
    const hours = edges.flatMap((from, at) => (at % 2 === 0 ? [[Number(from), Number(edges[at + 1])] as const] : []));
    return { zone: decodeURIComponent(zone), hours };
  });
}

/** Gives each window its IRI, and emits its triples and its schedule's the first time. */
export function windowEmitter(emit: Emit): (window: Window) => string {
  const known = new Set<string>();
  const isNew = (id: string) => known.size < known.add(id).size;
  return ([from, through, schedule]) => {
    const scheduleId = scheduleIri(schedule);
    const id = `${PREFIXES.bg}window:${from}_${through}${schedule ? `_${scheduleId.slice(SCHEDULE.length)}` : ''}`;
    if (!isNew(id)) return id;
    emit(id, bg('from'), dateTime(from));
    emit(id, bg('through'), dateTime(through));
    emit(id, bg('schedule'), link(scheduleId));
    if (schedule && isNew(scheduleId)) emit(scheduleId, bg('hours'), text(schedule.map(weeklyWords).join('; ')));
    return id;
  };
}
