import sharp from 'sharp';
import { expect, test } from 'vitest';
import { DECODERS } from '../../../scripts/io/decoders.js';
import { inGreys, resolveSvg } from '../../../sim/track/import/svg-shapes.js';

await DECODERS.loadResvg();

const svg = (size, body = '') => `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${body}</svg>`;
const PAGE = 'width="200mm" height="100mm" viewBox="0 0 200 100"';
const shapesOf = (body) => resolveSvg(svg(PAGE, body)).shapesAt(1000);

test.each([
  // The drawing is fitted into the page by its tighter side, unless it is to be stretched.
  ['width="200mm" height="50mm" viewBox="0 10 100 100"', 0.05, { y: 10, height: 100 }],
  ['width="200mm" height="50mm" viewBox="0 10 100 100" preserveAspectRatio="none"', 0.2, { y: 2.5, height: 25 }],
  ['height="1in" viewBox="0 0 300 100"', 0.0762, { width: 300 }],
])('a page of %s prints %d m wide', (size, widthM, box) => {
  const closely = Object.entries(box).map(([key, value]) => [key, expect.closeTo(value, 3)]);
  expect(resolveSvg(svg(size))).toMatchObject({
    widthM: expect.closeTo(widthM, 4),
    box: Object.fromEntries(closely),
    hasText: false,
  });
});

test('a drawing that lacks its namespace is read', () => {
  expect(resolveSvg(`<svg ${PAGE}><path d="M0 0H9" stroke="red"/></svg>`).shapesAt(1)).toHaveLength(1);
});

test('a colour is its luma, and a stroke grows with any transform', () => {
  const line = (more) => `<path d="M0 0H9" fill="none" stroke-width="2" ${more}/>`;
  const shapes = shapesOf(
    ['stroke="#f00"', 'stroke="#0f0"', 'stroke="#00f" transform="translate(7 5) rotate(40) scale(3)"']
      .map(line)
      .join(''),
  );
  expect(shapes.map(({ stroke, strokeWidth }) => [stroke, strokeWidth])).toEqual([
    [76, 2],
    [149, 2],
    [28, expect.closeTo(6, 3)],
  ]);
});

test.each([
  '<path d="M0 0H9" stroke="red" visibility="hidden"/>',
  '<g opacity="0"><path d="M0 0H9" stroke="red"/></g>',
  '<clipPath id="c"><path d="M0 0H9V9z"/></clipPath><g clip-path="url(#c)"><path d="M0 0H9" stroke="red" visibility="hidden"/></g>',
])('%s shows nothing', (body) => expect(shapesOf(body)).toEqual([]));

test('a part is drawn at its scale, on its background', () => {
  const drawing = resolveSvg(svg(PAGE, '<rect x="50" y="20" width="10" height="5"/>'));
  const { width, height, pixels } = inGreys(drawing.render({ x: 40, y: 20 }, { x: 70, y: 30 }, 2, 255));
  const dark = [...pixels.keys()].filter((at) => pixels[at] === 0);
  expect([width, height, dark[0], dark.length, pixels[0]]).toEqual([60, 20, 20, 200, 255]);
});

test('a picture that is too large is found before it is decoded, even inside another drawing', async () => {
  const png = await sharp({ create: { width: 1, height: 1, channels: 3, background: '#fff' } })
    .png()
    .toBuffer();
  [9000, 8000].forEach((side, index) => png.writeUInt32BE(side, 16 + 4 * index));
  const holding = (content) =>
    svg(PAGE, `<image href="data:image/any;base64,${Buffer.from(content).toString('base64')}"/>`);
  for (const text of [holding(png), holding(holding(png))]) expect(() => resolveSvg(text)).toThrow('72.0 megapixels');
  expect(() => resolveSvg([1, 2, 3, 4].reduce(holding, svg(PAGE)))).toThrow('nested too deeply');
});
