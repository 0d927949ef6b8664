// Keyboard shortcuts and typing, full screen, and closing menus.
(() => {
  const closeMenus = (keep) => document.querySelectorAll("details[open]").forEach((menu) => { menu.open = keep(menu); });

  addEventListener("click", ({ target, detail }) => {
    closeMenus((menu) => menu.contains(target) && !target.closest("button"));
    if (target.closest("nav a[href$='/present']")) document.documentElement.requestFullscreen?.().catch(() => {});
    if (target.closest(".leave") && document.fullscreenElement) document.exitFullscreen();
    // After a mouse click in a presentation, Space must move on, and not press that control again.
    if (detail && target.closest(".presenting")) {
      setTimeout(() => document.activeElement.matches("button, [type=radio], [type=checkbox]") && document.activeElement.blur());
    }
  }, true);

  // Reopen appears where Adopt was, so the second click of a double click must not press it.
  addEventListener("click", (event) => event.detail > 1 && event.target.id === "reopen-goal" && event.stopPropagation(), true);

  // The reasons are sent on leaving their box, and also at a pause in the typing.
  let pause;
  addEventListener("input", ({ target }) => {
    if (target.id !== "reasons") return;
    clearTimeout(pause);
    pause = setTimeout(() => target.isConnected && dash_clientside.set_props("reasons", { value: target.value }), 700);
  });

  // A box has its own Ctrl+Z only while it holds typing that has not been applied.
  const typedIn = new WeakSet();
  const applied = ({ target }) => target.closest?.(".applies-on-enter") && typedIn.delete(target);
  addEventListener("input", ({ target }) => typedIn.add(target));
  addEventListener("focusout", applied);
  addEventListener("keydown", (event) => event.key === "Enter" && applied(event));
  const isBox = (target) => target.matches("textarea, input:not([type=radio], [type=checkbox], [readonly])");
  const keepsItsKeys = (box, control) => !control || typedIn.has(box) || box.closest(".ag-cell, [role=dialog]");

  // Undo must not overtake the change that it is meant to take back, so each waits for those before it.
  let turn = Promise.resolve();
  const nextFrame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const inTurn = (press) => { turn = turn.then(nextFrame).then(allAnswered).then(press); };

  // A button lists its keys in data-keys. Typing in a box never presses one.
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") closeMenus(() => false);
    const control = event.ctrlKey || event.metaKey;
    // In a presentation a box holds only a number, so it hands back the keyboard for any other key.
    const isForSlides = !control && /^(PageUp|PageDown|[rw])$/i.test(event.key);
    if (event.target.closest(".presenting .applies-on-enter")) {
      if (isForSlides) event.target.blur();
      else if (event.key === "Enter") setTimeout(() => document.activeElement.blur());
    }
    const target = isForSlides ? document.activeElement : event.target;
    if (event.altKey || (isBox(target) && keepsItsKeys(target, control))) return;
    if (event.key === " " && target.matches("button, input")) return;
    if (event.key.startsWith("Arrow") && target.matches("[type=radio]")) return;
    const name = event.key === " " ? "space" : event.key.toLowerCase();
    const key = control ? `ctrl+${event.shiftKey ? "shift+" : ""}${name}` : name;
    const holder = () => [...document.querySelectorAll("[data-keys]")].find((one) => one.dataset.keys.split(" ").includes(key));
    if (!holder() && target === event.target) return;
    event.preventDefault();
    const press = () => (holder()?.querySelector("a") || holder())?.click();
    if (control || target !== event.target) inTurn(press);
    else press();
  });
})();
