import { buildAll } from './lib/bundles.ts';

// npm runs this before it packs Nicety or installs it from git. The runtime comes at first start.
await buildAll();
