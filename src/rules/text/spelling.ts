// What folding takes away, and yet tells two words apart. It is compared only where a phrase was found.

type Test = (found: string) => boolean;

const lettersOf = (text: string) => text.normalize('NFKD').match(/\p{L}/gu) ?? [];
const wordsOf = (text: string) => text.normalize('NFKD').match(/[\p{L}\p{M}]+/gu) ?? [];

/** An inflected form is compared as far as it has the phrase's letters. */
function sameCase(phrase: string): Test {
  const wanted = lettersOf(phrase);
  return (found) => {
    for (const [index, letter] of lettersOf(found).entries()) {
      if (letter.toLowerCase() !== wanted[index]?.toLowerCase()) break;
      if (letter !== wanted[index]) return false;
    }
    return true;
  };
}

export const isTurkic = (language: string) => language === 'tr' || language === 'az';

/** Whether each `i` of a text has a dot. Outside Turkish and Azerbaijani, `I` is the capital of both `i` and `ı`. */
export const dotsIn = (text: string, language: string) =>
  (text.normalize('NFKC').match(/[iıİI]/g) ?? []).map((letter) =>
    letter === 'I' && !isTurkic(language) ? undefined : letter === 'i' || letter === 'İ',
  );

/** `ı` is not `i`. */
function sameDots(phrase: string, language: string): Test {
  const wanted = dotsIn(phrase, language);
  return (found) =>
    dotsIn(found, language).every(
      (dot, index) => dot === undefined || wanted[index] === undefined || dot === wanted[index],
    );
}

/** A word with no accent, as in capitals, stands for any. `πότε` and `ποτέ` are two words. */
function sameAccents(phrase: string): Test {
  const accentsOf = (text: string) =>
    wordsOf(text).map((word) => word.replace(/[^\p{L}\u0301]/gu, '').indexOf('\u0301'));
  const wanted = accentsOf(phrase);
  return (found) => accentsOf(found).every((at, index) => at < 0 || [at, -1, undefined].includes(wanted[index]));
}

/** Whether what folds to a phrase is that phrase. */
export function spellingTest(phrase: string, matchCase: boolean, language: string) {
  const cased = matchCase && sameCase(phrase);
  const dotted = sameDots(phrase, language);
  const accented = /\p{sc=Greek}/u.test(phrase) && sameAccents(phrase);
  const mindsDots = isTurkic(language) || phrase.includes('ı');
  return (found: string, isInflected: boolean): boolean =>
    (!cased || cased(found)) &&
    (!(mindsDots || found.includes('ı')) || dotted(isInflected ? found.slice(0, phrase.length) : found)) &&
    (!accented || isInflected || accented(found));
}

const plainly = (text: string) =>
  text
    .normalize()
    .replace(/[*~`\p{DI}]/gu, '')
    .replace(/[\u2010\u2011]/g, '-')
    .replace(/\s[\s>]*/g, ' ')
    .replaceAll('- ', '-');

/** Ways to compare two spellings of one word, from the most lenient to the strictest. */
const COMPARISONS = [(text: string) => plainly(text).toLowerCase(), plainly, (text: string) => text.normalize()];

/**
 * Whether a text starts with `phrase` rather than with `term`, where both fold to the same. It minds only as much as
 * tells the two apart: beside `open-source`, `open source` may have any capitals.
 */
export function respellingTest(phrase: string, term: string): Test {
  const compared = COMPARISONS.find((form) => form(phrase) !== form(term));
  return compared ? (found) => compared(found).startsWith(compared(phrase)) : () => true;
}
