// Dash tells only the console when a callback cannot reach the server. This tells the user, and waits for it.
window.raiseAlarm = (text) => {
  dash_clientside.set_props("alarm-text", { children: text });
  dash_clientside.set_props("alarm", { opened: true });
};

(() => {
  const RETRY_MS = 1500, SLOW_MS = 600;
  const TOO_LARGE = "That is too much to send at once. Add fewer files at a time.";
  const FAILED = "The dashboard answered with an error, so these numbers may be out of date. Your stored work is safe. Reload the page.";
  const send = window.fetch;
  const pageId = crypto.getRandomValues(new Uint32Array(4)).join("-");
  let sent = 0, earlier = Promise.resolve();
  // Resolves once every request that has been sent so far has its answer.
  window.allAnswered = () => earlier;

  // An answer that is slow to come dims the last one. A quick one does not flicker.
  let slow = 0;
  const countSlow = (change) => document.body.toggleAttribute("data-slow", (slow += change) > 0);

  window.fetch = async (address, request) => {
    if (request?.method !== "POST") return send(address, request);
    let counted = false;
    const timer = setTimeout(() => { counted = countSlow(1); }, SLOW_MS);
    // The same id goes with every try, so that the server applies a change once though its answer was lost.
    const headers = new Headers(request.headers);
    headers.set("X-Request-Id", `${pageId}-${++sent}`);
    const answer = answerTo(address, { ...request, headers });
    earlier = Promise.all([earlier, answer]).then(() => {});
    const response = await answer;
    clearTimeout(timer);
    if (counted) countSlow(-1);
    return response;
  };

  // While the server is lost, the latest changes are nowhere but in this page.
  addEventListener("beforeunload", (event) => document.body.hasAttribute("data-offline") && event.preventDefault());

  async function answerTo(address, request) {
    for (;;) {
      const response = await send(address, request).catch(() => null);
      // A proxy answers for a server that is down.
      const lost = !response || [502, 503].includes(response.status);
      document.body.toggleAttribute("data-offline", lost);
      if (!lost) {
        if (!response.ok) raiseAlarm(response.status === 413 ? TOO_LARGE : FAILED);
        if (!response.ok && response.status !== 413) document.body.toggleAttribute("data-failed", true);
        return response;
      }
      await new Promise((later) => setTimeout(later, RETRY_MS));
    }
  }
})();
