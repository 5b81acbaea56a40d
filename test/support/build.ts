import { bundleIfStale } from '../../scripts/build/bundle.js';

export const setup = bundleIfStale;
