// The clientside callbacks that keep the `visit` store: who the visitor is, and what they are looking at.
(() => {
  const token = () => [...crypto.getRandomValues(new Uint8Array(24))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  // With storage blocked, the page works until it is closed.
  const attempt = (use) => { try { return use(); } catch { return null; } };
  const lasting = (options) => Object.fromEntries(Object.entries(options).filter(([name]) => name.startsWith("tab:")));
  const change = (visit, changes) => dash_clientside.set_props("visit", { data: { ...visit, ...changes } });
  let started = false;
  const assign = (path, value) => started && dash_clientside.set_props("visit", { data: new dash_clientside.Patch().assign(path, value).build() });
  const choose = (visit, name, value) => change(visit, { options: { ...visit.options, [name]: value.slice(0, 300) } });

  // Release 1.0 named its pages after the hash.
  const oldPage = () => location.hash.match(/^#(review|data|escapement|brood|diagnostics|what-if|field|present)$/)?.[1];
  const oldAddress = () => new URL(oldPage() === "review" ? "." : oldPage(), location.href);
  if (oldPage()) history.replaceState(null, "", oldAddress());
  addEventListener("hashchange", () => oldPage() && location.replace(oldAddress()));

  // The private link that the dashboard prints. Its secret is kept, and taken out of the address bar.
  const linked = () => location.hash.match(/^#account=([0-9a-f]{48})$/)?.[1];
  const account = linked();
  if (account) {
    attempt(() => localStorage.setItem("account", account));
    history.replaceState(null, "", location.pathname + location.search);
  }
  addEventListener("hashchange", () => linked() && location.reload());

  // Type is sized by the height, unless the screen is upright.
  const screenHeight = () => Math.min(innerHeight, Math.round(0.8 * innerWidth));
  const isNarrow = () => innerWidth < 1100;
  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(() => started && dash_clientside.set_props("visit", {
      data: new dash_clientside.Patch().assign(["screen_height"], screenHeight()).assign(["is_narrow"], isNarrow()).build(),
    }), 200);
  });

  // Dash is not told when a <details> opens.
  addEventListener("toggle", ({ target }) => target.id === "notes" && assign(["options", "tab:notes"], target.open ? "open" : ""), true);

  const tabs = new BroadcastChannel("changes");
  tabs.onmessage = () => assign(["revision"], token());

  window.dash_clientside = { ...window.dash_clientside, visit: {
    // The key outlives the tab. Each tab remembers its own review, and a new tab takes the last one used.
    start() {
      const stored = attempt(() => localStorage.getItem("key"));
      const key = /^[\w-]{32,64}$/.test(stored) ? stored : token();
      attempt(() => localStorage.setItem("key", key));
      const review = attempt(() => sessionStorage.getItem("review") || localStorage.getItem("review")) || "";
      const options = attempt(() => JSON.parse(sessionStorage.getItem("tabs"))) || {};
      options["tab:exported"] = attempt(() => localStorage.getItem("exported")) || "";
      const secret = account || attempt(() => localStorage.getItem("account")) || "";
      return { key, account: secret, tab: token(), review, options, screen_height: screenHeight(), is_narrow: isNarrow(), revision: "" };
    },
    remember({ account, review, options }) {
      started = true;
      attempt(() => {
        if (review !== sessionStorage.getItem("review")) localStorage.setItem("review", review);
        if (account) localStorage.setItem("account", account);
        if (options["tab:exported"]) localStorage.setItem("exported", "yes");
        sessionStorage.setItem("review", review);
        sessionStorage.setItem("tabs", JSON.stringify(lasting(options)));
      });
    },
    openReview(review, visit, drawing) {
      if (review && review !== (visit.review || drawing?.review)) {
        change(visit, { review, options: lasting(visit.options), revision: token() });
      }
    },
    markPlace(path, ids) { return ids.map(({ name }) => name.split(" ").includes(path)); },
    tellOtherTabs(change) { tabs.postMessage(change); },
    setOption(value, { name }, visit) { choose(visit, name, value ?? ""); },
    pickOption(_, { name }, visit) { choose(visit, name.split("|")[0], name.slice(name.indexOf("|") + 1)); },
    toggleOption(_, { name }, visit) { choose(visit, name, visit.options[name] ? "" : "open"); },
    moveSlide(_, { name }, visit) {
      const [by, count] = name.split("|").map(Number);
      const within = (place) => Math.max(0, Math.min(place, count - 1));
      choose(visit, "slide", String(within(within(Number(visit.options.slide) || 0) + by)));
    },
  }, help: {
    // The text is drawn a moment after its page, so this waits for it.
    async showSection({ section }) {
      const isDrawn = () => [...document.querySelectorAll("#manual section")].every((one) => one.querySelector("h1, h2, h3"));
      let tries = 0;
      do await new Promise((done) => setTimeout(done, 50)); while (!isDrawn() && ++tries < 400);
      document.getElementById("manual")?.scrollTo(0, 0);
      if (section) document.getElementById(`section-${section}`)?.scrollIntoView();
      return dash_clientside.no_update;
    },
  }, pictures: {
    download({ name, format, figure }) {
      Plotly.downloadImage(figure, { filename: name, format, width: 1100, height: 640, scale: format === "png" ? 2 : 1 });
    },
  } };
})();
