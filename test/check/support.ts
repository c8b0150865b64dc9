/** A resolution with these terms, each a text or an object of details. */
export const banning = (...terms) => ({
  vocabulary: {
    prohibited: terms.map((term) => ({
      ...(typeof term === 'string' ? { term } : term),
      sources: ['s'],
      locations: ['f:1'],
    })),
  },
});
