import { buildAll } from './lib/bundles.ts';
import { buildPackage } from './lib/deb.ts';
import { ensurePackages } from './lib/system-packages.ts';

ensurePackages({ unzip: 'unzip', dpkg: 'dpkg-deb' });
await buildAll();
console.log(await buildPackage());
