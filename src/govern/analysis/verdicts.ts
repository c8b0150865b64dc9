/** What each verdict means, in words. */
export const VERDICTS = {
  same: 'no request gains or loses a restriction',
  stricter: 'no request loses a restriction',
  looser: 'some requests lose a restriction',
  mixed: 'some requests lose a restriction, and some gain one',
};
