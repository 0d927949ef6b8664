// A drawing that lands just as a cell is left replaces the grid's props, and with them the edit that Dash
// was about to send. So the latest edits are also kept for a moment in a store that no drawing touches.
(() => {
  const BURST_MS = 300;
  const KEPT_MS = 5000;
  let recent = [];
  let forgetting;

  (window.dashAgGridFunctions ??= {}).keepEdit = ({ api, column, data }) => {
    const now = performance.now();
    recent = recent.filter((edit) => edit.api === api && now - edit.at < BURST_MS);
    recent.push({ api, at: now, colId: column.getColId(), data: { ...data } });
    dash_clientside.set_props("latest-edits", { data: recent.map(({ colId, data }) => ({ colId, data })) });
    clearTimeout(forgetting);
    forgetting = setTimeout(() => dash_clientside.set_props("latest-edits", { data: null }), KEPT_MS);
  };
})();
