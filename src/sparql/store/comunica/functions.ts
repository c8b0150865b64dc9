import { xsd } from '../../../load/vocabulary/namespaces.js';
import { DateTimeLiteral, bool, isNonLexicalLiteral, string } from './library.js';

/** A term as Comunica evaluates it. */
interface EvaluatedTerm {
  readonly dataType?: string;
  readonly typedValue?: unknown;
  readonly language?: string;
  str(): string;
}

type Parts = Record<'year' | 'month' | 'day' | 'hours' | 'minutes' | 'seconds' | 'zoneHours' | 'zoneMinutes', number>;

export type Apply = (args: readonly EvaluatedTerm[], evaluator: unknown) => EvaluatedTerm;

const isWellFormed = (value: EvaluatedTerm) => !isNonLexicalLiteral(value as never);

/** A literal whose value is understood, where any other has only its text. */
const isKnown = (value: EvaluatedTerm) =>
  isWellFormed(value) && (value.dataType === xsd('string') || typeof value.typedValue !== 'string');

const textsOf = (args: readonly EvaluatedTerm[]) =>
  args.every(({ dataType }) => dataType === xsd('string'))
    ? (args.map(({ typedValue }) => typedValue) as [string, string])
    : undefined;

type Span = readonly [first: number, last: number];

function spanOf({ dataType, typedValue }: EvaluatedTerm): Span {
  const {
    year = 0,
    month = 1,
    day,
    hours = 0,
    minutes = 0,
    seconds = 0,
    zoneHours = 0,
    zoneMinutes = 0,
  } = typedValue as Partial<Parts>;
  const first =
    new Date(0).setUTCFullYear(year, month - 1, day) +
    (((hours - zoneHours) * 60 + minutes - zoneMinutes) * 60 + seconds) * 1000;
  return [first, dataType === xsd('date') ? first + 86_399_999.999 : first];
}

/** Beside a dateTime, a date is its whole day. `../oxigraph-moments.ts` has the same rule. */
function spansOf(args: readonly EvaluatedTerm[]): [Span, Span] | undefined {
  const has = (type: string) => args.some(({ dataType }) => dataType === xsd(type));
  return has('date') && has('dateTime') && args.every(isWellFormed) ? (args.map(spanOf) as [Span, Span]) : undefined;
}

const asDateTime = ({ typedValue }: EvaluatedTerm): EvaluatedTerm =>
  new DateTimeLiteral({ hours: 0, minutes: 0, seconds: 0, ...(typedValue as Pick<Parts, 'year' | 'month' | 'day'>) });

/** By code point. JavaScript's `<` goes by UTF-16 unit, which puts an emoji before U+E000 to U+FFFF. */
export function compareTexts(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index += 1;
  return Math.sign((a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1));
}

/** Comunica finds `1 != "1"` an error, which drops the row. Test: "literals of different kinds". */
function orByKind(compare: () => EvaluatedTerm, args: readonly EvaluatedTerm[], ifEqual: boolean): EvaluatedTerm {
  try {
    return compare();
  } catch (error) {
    const [a, b] = args as [EvaluatedTerm, EvaluatedTerm];
    if (a.dataType === b.dataType && a.str() === b.str()) return bool(ifEqual);
    if (args.some(({ language, dataType }) => language ?? !dataType) || args.every(isKnown)) return bool(!ifEqual);
    throw error;
  }
}

/** Functions by Comunica's name for them. It builds `>`, `<=`, `>=`, `!=` and IN on the first two. */
export const MENDED: Readonly<Record<string, (standard: Apply) => Apply>> = {
  // Comunica compares texts by the machine's locale. Tests, for both: "texts compare", "a date is its whole day".
  '<': (standard) => (args, evaluator) => {
    const texts = textsOf(args);
    if (texts) return bool(compareTexts(...texts) < 0);
    const spans = spansOf(args);
    return spans ? bool(spans[0][1] < spans[1][0]) : standard(args, evaluator);
  },
  '=': (standard) => (args, evaluator) => {
    const texts = textsOf(args);
    if (texts) return bool(texts[0] === texts[1]);
    const spans = spansOf(args);
    if (spans) return bool(spans[0][0] <= spans[1][1] && spans[1][0] <= spans[0][1]);
    return orByKind(() => standard(args, evaluator), args, true);
  },
  '!=': (standard) => (args, evaluator) => orByKind(() => standard(args, evaluator), args, false),

  // Between two dates, it gives milliseconds for seconds, and rounds each part of a negative duration down.
  // It takes no date from a dateTime. Tests: "-P1DT3H4M5S", "PT12H".
  '-': (standard) => (args, evaluator) => {
    const result = standard(spansOf(args) ? args.map(asDateTime) : args, evaluator);
    if (result.dataType !== xsd('dayTimeDuration')) return result;
    const { day, hours, minutes, seconds } = result.typedValue as Parts;
    Object.assign(result.typedValue as Parts, {
      day: day + Number(hours < 0),
      hours: hours + Number(minutes < 0),
      minutes: minutes + Number(seconds < 0),
      seconds: seconds / 1000,
    });
    return result;
  },

  // It reads the range as a regular expression, and skips subtags. SPARQL asks for basic filtering. Test: "langMatches".
  langmatches: (standard) => (args, evaluator) => {
    const [tag, range] = textsOf(args)?.map((text) => text.toLowerCase()) ?? [];
    if (tag === undefined) return standard(args, evaluator);
    return bool(range === '*' ? tag !== '' : `${tag}-`.startsWith(`${range}-`));
  },

  // It leaves five reserved characters as they are. Test: "ENCODE_FOR_URI".
  encode_for_uri: (standard) => (args, evaluator) =>
    string(
      (standard(args, evaluator).typedValue as string).replace(
        /[!'()*]/g,
        (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
      ),
    ),
};
