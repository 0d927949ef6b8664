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

  // The reasons are sent on leaving their box, and also at a pause in the typing.
  let pause;
  addEventListener("input", ({ target }) => {
    if (target.id !== "reasons") return;
    clearTimeout(pause);
    pause = setTimeout(() => target.isConnected && dash_clientside.set_props("reasons", { value: target.value }), 700);
  });

  // A button lists its keys in data-keys. Typing in a box never presses one.
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") closeMenus(() => false);
    const { target } = event, control = event.ctrlKey || event.metaKey;
    if (event.altKey || target.matches("textarea, input:not([type=radio], [type=checkbox], [readonly])")) return;
    if (event.key === " " && target.matches("button, input")) return;
    if (event.key.startsWith("Arrow") && target.matches("[type=radio]")) return;
    const name = event.key === " " ? "space" : event.key.toLowerCase();
    const key = control ? `ctrl+${event.shiftKey ? "shift+" : ""}${name}` : name;
    const holder = [...document.querySelectorAll("[data-keys]")].find((one) => one.dataset.keys.split(" ").includes(key));
    if (!holder) return;
    event.preventDefault();
    (holder.querySelector("a") || holder).click();
  });
})();
