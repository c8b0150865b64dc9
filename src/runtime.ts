// `brandgraph/runtime`: what an application needs once it has a resolution. It runs in a browser too.
export { BrandgraphError } from './common/errors.js';
export { buildSystemPrompt } from './resolve/prompt.js';
export type { BrandConfig } from './resolve/types.js';
export { checkText, type CheckOptions, type CheckResult } from './check/check.js';
export { createGuard, type GuardOptions } from './check/guard.js';
