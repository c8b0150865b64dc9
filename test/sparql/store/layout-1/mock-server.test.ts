import { sparqlServer } from '../../../support/sparql-server.js';
import { layout1Contract } from './contract.js';

layout1Contract('a mock server', async () => ({ store: (await sparqlServer()).store, graph: 'urn:test:layout-1' }));
