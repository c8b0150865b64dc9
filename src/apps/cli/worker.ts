// The entry of the server's workers, which would take longer to find their modules than most take to work.
import { loadBundle } from './bundle.js';

if (process.env.BRANDGRAPH_DEBUG) await import('../server/workers/worker.js');
else loadBundle('worker');
