import type { PublicExplorer } from 'cosmiconfig';

// cosmiconfig ships this class without its type.
declare module 'cosmiconfig/dist/Explorer.js' {
  export const Explorer: new (options: object) => PublicExplorer;
}
