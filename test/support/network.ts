/** A slow, failing or silent service, as a page meets it. Each gives the function that ends it. */

/** `calls` is matched against the method and the URL, as in /PATCH .*learning/. */
async function intercept(page, calls, handle) {
  const handler = (route) => {
    const request = route.request();
    const isMeant =
      !request.url().includes('/changes/stream') &&
      calls.test(`${request.method()} ${request.url()}`);
    return isMeant ? handle(route) : route.fallback();
  };
  let isOn = true;
  await page.route('**/api/**', (route) =>
    // The page may have given up on the call by now.
    Promise.resolve(isOn ? handler(route) : route.fallback()).catch(() => {}),
  );
  return () => {
    isOn = false;
  };
}

/** The service acts at once, and its answer is late. */
export const slow = (page, calls = /./, ms = 300) =>
  intercept(page, calls, async (route) => {
    const response = await route.fetch();
    await new Promise((resolve) => setTimeout(resolve, ms));
    await route.fulfill({ response });
  });

export const failing = (page, calls = /./, status = 500) =>
  intercept(page, calls, (route) => route.fulfill({ status, json: { detail: 'It broke' } }));

/** The call never reaches the service. */
export const cutOff = (page, calls = /./) => intercept(page, calls, (route) => route.abort());

/** The service acts, and its answer is lost. */
export const answerLost = (page, calls) =>
  intercept(page, calls, (route) => route.fetch().then(() => route.abort()));

/** No answer ever comes. */
export const silent = (page, calls) => intercept(page, calls, () => {});

/** Has the page look again, as it does by itself every 15 seconds, and when its tab is seen again. */
export const lookAgain = (page) =>
  page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
