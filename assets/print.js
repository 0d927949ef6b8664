// On paper, a figure is drawn again to fit its place, a grid shows every row, and the warnings are unfolded.
(() => {
  // AG Grid draws only the rows in view, and its own print layout comes too late for the browser's Print.
  function wholeTable(grid) {
    const api = dash_ag_grid.getApi(JSON.parse(grid.id)), table = document.createElement("table");
    const columns = api.getAllDisplayedColumns().map((column) => column.getColDef());
    const addRow = (part, textOf) => {
      const row = part.insertRow();
      columns.forEach((column) => Object.assign(row.insertCell(), { textContent: textOf(column), className: column.type ?? "" }));
    };
    const body = table.createTBody();
    addRow(table.createTHead(), (column) => column.headerName);
    api.forEachNode(({ data }) => addRow(body, (column) => data[column.field]));
    return table;
  }

  // Scaled down from a wide screen, its type would be too small to read. z-print.css gives the size.
  const FONT_PX = 11;
  function drawForPaper(graph) {
    const place = graph.closest(".plot"), copy = Object.assign(document.createElement("div"), { className: "on-paper" });
    const [width, height] = getComputedStyle(place).getPropertyValue("--on-paper").trim().split(" ").map(Number);
    const { data, layout } = JSON.parse(JSON.stringify({ data: graph.data, layout: graph.layout })), scale = FONT_PX / layout.font.size;
    for (const side in layout.margin) layout.margin[side] *= scale;
    for (const part of data.flatMap(({ marker, line }) => [marker ?? {}, line ?? {}])) {
      for (const size of ["size", "width"]) if (typeof part[size] === "number") part[size] *= scale;
    }
    place.append(copy);
    Plotly.newPlot(copy, data, { ...layout, width, height, autosize: false, font: { ...layout.font, size: FONT_PX } }, { staticPlot: true });
    copy.querySelectorAll(".main-svg").forEach((svg) => svg.setAttribute("viewBox", `0 0 ${width} ${height}`));
    place.style.setProperty("--drawn-shape", width / height);
  }

  function setPrinting(printing) {
    document.querySelectorAll(".on-paper").forEach((copy) => { Plotly.purge(copy); copy.remove(); });
    if (printing) document.querySelectorAll(".plot .js-plotly-plot").forEach(drawForPaper);
    document.querySelectorAll(".grid > table").forEach((table) => table.remove());
    if (printing) document.querySelectorAll(".grid > [id]").forEach((grid) => grid.after(wholeTable(grid)));
    document.getElementById("notes")?.toggleAttribute("open", printing);
  }
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
})();
