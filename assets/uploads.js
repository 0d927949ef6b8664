// What dcc.Upload lacks: naming a file that is too large, taking a drop anywhere, and the keyboard.
(() => {
  function nameOversize(zone, files) {
    const limit = Number(zone.dataset.limit);
    const names = [...files].filter((file) => file.size > limit).map((file) => file.name);
    if (!names.length) return dash_clientside.set_props("alarm", { opened: false });
    const are = names.length > 1 ? "are" : "is";
    const cure = /\.p[po]tx$/i.test(names[0]) ? "Remove its slides or shrink its pictures" : "Keep only this stock's rows";
    raiseAlarm(`${names.join(", ")} ${are} larger than the limit of ${Math.round(limit / 2 ** 20)} MB. ${cure}, and add that.`);
  }

  addEventListener("change", ({ target }) => {
    if (target.type === "file") nameOversize(target.closest(".upload"), target.files);
  }, true);

  // A file dropped beside a drop zone would otherwise replace the page.
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    const zone = event.target.closest(".upload") || document.querySelector(".dropzone")?.closest(".upload");
    const input = (zone || document.getElementById("drop-anywhere")).querySelector("input");
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  }, true);

  addEventListener("keydown", (event) => {
    if (!["Enter", " "].includes(event.key) || !event.target.matches(".upload button")) return;
    event.preventDefault();
    event.target.closest(".upload").querySelector("input").click();
  });
})();
