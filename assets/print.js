// On paper, a figure scales to its place, a grid shows every row, and the warnings are unfolded.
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

  function setPrinting(printing) {
    document.querySelectorAll(".plot .main-svg").forEach((svg) => {
      const [width, height] = [svg.getAttribute("width"), svg.getAttribute("height")];
      svg.closest(".plot").style.setProperty("--drawn-shape", width / height);
      if (printing) svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
      else svg.removeAttribute("viewBox");
    });
    document.querySelectorAll(".grid > table").forEach((table) => table.remove());
    if (printing) document.querySelectorAll(".grid > [id]").forEach((grid) => grid.after(wholeTable(grid)));
    document.getElementById("notes")?.toggleAttribute("open", printing);
  }
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
})();
