import type { FormOfKind } from '../model/guide.js';
import type { FormRules } from './form.js';
import { PlacementError } from './placing/placing.js';

/** A file that no block can hold. Its content is in the assets folder, and a change of it makes a new asset. */
export const ASSET: FormRules<FormOfKind<'asset'>> = {
  showsOnlyChange: true,
  assetOf: ({ asset }) => asset,
  apply({ path }) {
    throw new PlacementError(`${path} is an asset, which has no text in the guide`);
  },
  refit: () => [],
};
