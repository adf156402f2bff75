// A hook of Node's module loader, which gives the test files a stand-in for ava.
const STAND_IN = new URL('declared.js', import.meta.url).href;

export function resolve(specifier, context, next) {
  return next(specifier === 'ava' ? STAND_IN : specifier, context);
}
