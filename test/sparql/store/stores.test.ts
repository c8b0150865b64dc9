import { loadGraph } from '../../../src/index.js';
import { storeContract } from './store-contract.js';

storeContract('N3', loadGraph, { portfolioRuns: 1 });
storeContract('Oxigraph', (inputs, options) => loadGraph(inputs, { ...options, store: 'oxigraph' }), {
  portfolioRuns: 8,
});
