// What AG Grid lacks for the region's table: a small trend, its flags, Enter to open a row, and a lasting sort.
(() => {
  const make = (...parts) => React.createElement(...parts);
  const [WIDTH, HEIGHT, YEARS] = [48, 16, 15];

  function Trend({ data: { bars, trend } }) {
    if (!bars.length) return null;
    const last = bars.at(-1)[0], top = Math.max(1, ...bars.map(([, fish]) => fish));
    const step = WIDTH / Math.max(YEARS, last - bars[0][0] + 1);
    const marks = bars.map(([year, fish, below]) => {
      const height = Math.max(1, (HEIGHT * fish) / top);
      const box = { x: WIDTH - (last - year + 1) * step, y: HEIGHT - height, width: 0.75 * step, height };
      return make("rect", { key: year, className: below ? "missed" : "", ...box });
    });
    return make("span", { className: "trend" }, make("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": true }, marks), trend);
  }

  const pill = ([flag, label]) => make("span", { key: flag, className: `pill ${flag}` }, label);
  const Flags = ({ data }) => make("span", null, data.marks.map(pill));

  function Supported({ data: { reason, marks, supported } }) {
    if (!reason) return supported;
    return make("span", { className: "problem" }, marks.filter(([flag]) => flag !== "problem").map(pill), reason);
  }

  let sort = [];
  window.dashAgGridComponentFunctions = { ...window.dashAgGridComponentFunctions, Trend, Flags, Supported };
  window.dashAgGridFunctions = { ...window.dashAgGridFunctions,
    sortValue: ({ data, colDef: { field } }) => (field in data.order ? data.order[field] : data[field]),
    openOnEnter: ({ event }) => event.key === "Enter" && event.target.click(),
    keepSort({ api }) { sort = api.getColumnState().filter((column) => column.sort).map(({ colId, sort }) => ({ colId, sort })); },
    restoreSort({ api }) { api.applyColumnState({ state: sort }); },
  };
})();
