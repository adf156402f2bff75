import { declareShare } from './share.js';

await declareShare(import.meta.url);
