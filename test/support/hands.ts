import { vi } from 'vitest';
import { browserTest, button, field, link, openConsole } from './browser.ts';
import { startProcess } from './process.ts';

const slider = (page, name) => page.getByRole('slider', { name });
const placeOf = async (line) => Number(await line.getAttribute('aria-valuenow'));

function mouseOn(page) {
  return {
    use: (control) => control.click(),
    type: (label, text) => field(page, label).fill(text),
    pick: (label, value) => field(page, label).selectOption(value),
    async drag(name, score) {
      await slider(page, name).scrollIntoViewIfNeeded();
      const [line, chart] = [
        await slider(page, name).boundingBox(),
        await page.getByRole('img', { name: 'Events by score' }).boundingBox(),
      ];
      // The plot has margins of 42 and 14 pixels, and 101 bars.
      const y = line.y + line.height - 10;
      await page.mouse.move(line.x + line.width / 2, y);
      await page.mouse.down();
      await page.mouse.move(chart.x + 42 + ((chart.width - 56) * score) / 101, y, { steps: 4 });
      await page.mouse.up();
    },
  };
}

/** Reaches every control by Tab alone. */
function keysOn(page) {
  const { keyboard } = page;
  async function reach(control) {
    await control.waitFor({ state: 'attached' });
    for (let presses = 0; presses < 200; presses++) {
      const key = await control.evaluate((wanted) => {
        const at = document.activeElement;
        if (at === wanted) return undefined;
        if (wanted.type === 'radio' && at.name === wanted.name) return 'ArrowDown';
        return at !== document.body &&
          at.compareDocumentPosition(wanted) & Node.DOCUMENT_POSITION_PRECEDING
          ? 'Shift+Tab'
          : 'Tab';
      });
      if (key === undefined) return;
      await keyboard.press(key);
    }
    throw new Error(`Tab does not reach ${control}`);
  }
  return {
    async use(control) {
      await reach(control);
      await keyboard.press(
        (await control.evaluate(({ tagName }) => tagName)) === 'A' ? 'Enter' : 'Space',
      );
    },
    async type(label, text) {
      await reach(field(page, label));
      await keyboard.press('ControlOrMeta+A');
      await keyboard.press('Backspace');
      await keyboard.type(text);
    },
    async pick(label, value) {
      const list = field(page, label);
      const textOf = () =>
        list.evaluate(
          ({ options }, wanted) => [...options].find((one) => one.value === wanted)?.text,
          value,
        );
      await vi.waitUntil(textOf, 20_000);
      await reach(list);
      await keyboard.type(await textOf());
    },
    async drag(name, score) {
      const line = slider(page, name);
      await reach(line);
      const steps = score - (await placeOf(line));
      for (let i = 0; i < Math.abs(steps); i++)
        await keyboard.press(steps > 0 ? 'ArrowRight' : 'ArrowLeft');
    },
  };
}

/** A job, from an empty database: once by mouse, and once by keyboard alone. */
export function jobTest(name, job, options = {}) {
  for (const [by, handOn] of Object.entries({ mouse: mouseOn, keyboard: keysOn })) {
    browserTest(`${name}, by ${by}`, { timeout: 120_000 }, async () => {
      const api = await startProcess();
      const page = await openConsole(api, 'overview', options);
      const hand = handOn(page);
      const press = (text, scope = page) => hand.use(button(scope, text));
      await job(api, page, {
        ...hand,
        by,
        press,
        follow: (text) => hand.use(link(page, text)),
        confirm: (text) => press(text, page.getByRole('dialog')),
        async choose(name, text) {
          const chooser = page.waitForEvent('filechooser');
          await hand.use(page.locator(by === 'mouse' ? '.drop' : '[type=file]'));
          await (await chooser).setFiles({
            name,
            mimeType: 'text/plain',
            buffer: Buffer.from(text),
          });
        },
        async download(text) {
          const download = page.waitForEvent('download');
          await press(text);
          return Buffer.concat(
            await (await (await download).createReadStream()).toArray(),
          ).toString();
        },
      });
    });
  }
}
