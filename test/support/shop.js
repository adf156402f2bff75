// A three-step guide for the sync tests.
import { Desk } from './desk.js';
import { fence, marker } from './markdown.js';

export const CART = `// A cart.
const items = [];

export function add(item) {
  items.push(item);
}

export function count() {
  return items.length;
}
`;
export const TOTAL = `
export function total() {
  return items.reduce((sum, item) => sum + item.price, 0);
}
`;
export const NOTES = 'Prices are in cents.\nTax is extra.\n';

export const SECTIONS = [
  `## The cart\n\nWe  start *small*.\n\n${fence('js title="cart.js"', CART)}${marker('Add a cart')}`,
  `## Notes\n\n* A __note__ helps.\n\n${fence('text title="notes.txt"', NOTES)}${marker('Add notes')}`,
  `## The total\n\nNow we add \\* up.\n\n${fence('js title="cart.js"', CART + TOTAL)}${marker('Add a total')}`,
];
export const guideOf = (sections) => `# Shop\n\nWelcome.\n\n${sections.join('')}## The end\n\nGoodbye.\n`;
export const GUIDE = guideOf(SECTIONS);

export const STEPS = [
  { message: 'Add a cart', files: { 'cart.js': CART } },
  { message: 'Add notes', files: { 'cart.js': CART, 'notes.txt': NOTES } },
  { message: 'Add a total', files: { 'cart.js': CART + TOTAL, 'notes.txt': NOTES } },
];

/** The steps with a piece of text replaced in every file. */
export function edited(from, to, steps = STEPS) {
  return steps.map((step) => ({
    ...step,
    files: Object.fromEntries(Object.entries(step.files).map(([path, text]) => [path, text.replace(from, to)])),
  }));
}

/** The step with more files; an undefined one is taken out. */
export function withFiles(step, files, message = step.message) {
  return {
    ...step,
    message,
    files: Object.fromEntries(Object.entries({ ...step.files, ...files }).filter(([, text]) => text !== undefined)),
  };
}

export async function built(t, guide = GUIDE, name = undefined) {
  const desk = new Desk(t, name);
  desk.guide = guide;
  await desk.build();
  return desk;
}
