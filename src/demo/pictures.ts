import type { App } from '../http/server.ts';
import { seeded } from '../random.ts';

/** The demo's pictures: a flat drawing of a camera's view, with something in it. */

/** What stands behind, on a canvas of 640 by 360 whose ground begins at 250. */
const SCENES = {
  porch:
    '<path d="M0 40h640v210H0z" fill="#b9a58c"/><path d="M270 95h90v155h-90z" fill="#6b3f2e"/><path d="M90 110h100v70H90zm350 0h100v70H440z" fill="#d5e6ef"/>',
  garage:
    '<path d="M110 70h420v180H110z" fill="#a9adb3"/><path d="M160 110h320v140H160z" fill="#e3e5e8"/><path d="M160 145h320m-320 35h320m-320 35h320" stroke="#a9adb3" stroke-width="3"/>',
  garden:
    '<path d="M0 195h640v55H0z" fill="#4c7a45"/><path d="M520 120h22v130h-22z" fill="#5d4632"/><circle cx="530" cy="95" r="70" fill="#3f6b3a"/>',
  lobby:
    '<path d="M0 0h640v250H0z" fill="#ddd6c8"/><path d="M80 80h130v170H80z" fill="#9fc0d1"/><path d="M390 185h200v65H390z" fill="#7a5c43"/>',
  gate: '<path d="M0 170h640M0 225h640" stroke="#4a4f57" stroke-width="6"/><path d="M0 200h640" stroke="#4a4f57" stroke-width="100" stroke-dasharray="6 26"/>',
  shed: '<path d="M380 130h180v120H380z" fill="#8a5a3c"/><path d="m365 130 105-60 105 60z" fill="#4a4f57"/>',
};

/** Each stands on the origin, within a box of this width and height. */
const THINGS = {
  person: [
    70,
    150,
    '<circle cy="-128" r="16" fill="#d9a67e"/><path d="M-22-108h44l6 58h-14L11 0H2l-2-45L-2 0h-9l-3-50h-14z" fill="#28324a"/>',
  ],
  cat: [
    100,
    65,
    '<path d="M-30-34h48V0h-7v-14h-34V0h-7zm42-22 7 8h10l7-8v26H12z" fill="#2e2a28"/><path d="M-30-30q-16-4-12-24" fill="none" stroke="#2e2a28" stroke-width="5"/>',
  ],
  bush: [
    120,
    95,
    '<path d="M0 0q4-40-12-60M0-25l25-25" fill="none" stroke="#5d4632" stroke-width="6"/><g fill="#5f9450"><circle cx="-22" cy="-62" r="26"/><circle cx="26" cy="-55" r="24"/></g>',
  ],
} as const;

export type Camera = keyof typeof SCENES;
export type Thing = keyof typeof THINGS;

/** Relative to the console. The `seed` places the thing. */
export function pictureUrl(camera: Camera, thing: Thing, seed: number): string {
  return `demo/pictures/${camera}-${thing}-${seed}.svg`;
}

function draw(camera: Camera, thing: Thing, seed: string): string {
  const random = seeded(seed);
  const [width, height, shape] = THINGS[thing];
  const [x, y] = [90 + 460 * random(), 275 + 60 * random()].map(Math.round);
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 360">
<path d="M0 0h640v250H0z" fill="#bcd6e8"/><path d="M0 250h640v110H0z" fill="#9a9f92"/>${SCENES[camera]}
<g transform="translate(${x} ${y})">${shape}<rect x="${-width / 2}" y="${-height}" width="${width}" height="${height + 5}" fill="none" stroke="#ffd23f" stroke-width="3"/></g>
<path d="M0 0h200v30H0z" opacity=".6"/><text x="10" y="21" fill="#fff" font-family="sans-serif" font-size="16">${camera} (synthetic)</text></svg>`;
}

/** They need no key, since an image cannot send one. */
export function servePictures(app: App): void {
  const [cameras, things] = [SCENES, THINGS].map((all) => Object.keys(all).join('|'));
  const name = new RegExp(`^(${cameras})-(${things})-(\\d{1,9})\\.svg$`);
  app.get<{ Params: { name: string } }>(
    '/demo/pictures/:name',
    { config: { role: 'public' }, schema: { hide: true } },
    ({ params }, reply) => {
      const [, camera, thing, seed] = name.exec(params.name) ?? [];
      if (seed === undefined) return reply.callNotFound();
      return reply.type('image/svg+xml').send(draw(camera as Camera, thing as Thing, seed));
    },
  );
}
