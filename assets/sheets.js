// Pointing at a sheet: the choice of role above each column, and choosing a block by its corners.
(() => {
  const point = (context, data) => dash_clientside.set_props(context.pointed, { data: { ...data, at: Date.now() } });

  (window.dashAgGridComponentFunctions ??= {}).RoleAboveColumn = ({ letter, role, roles, why, column, context }) => {
    const element = React.createElement;
    const chooser = element(
      "select",
      {
        value: role,
        "aria-label": `What column ${letter} holds`,
        onChange: ({ target }) => point(context, { column: column.getColId(), role: target.value }),
      },
      roles.map(([value, label]) => element("option", { key: value, value }, label)),
    );
    return element(
      "div",
      { className: role === "ignore" ? "role-above" : "role-above in-use" },
      element("span", { title: why }, element("b", null, letter), why && ` ${why}`),
      roles.length ? chooser : null,
    );
  };

  const letterOf = (index) => (index >= 26 ? letterOf(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
  let corner;

  (window.dashAgGridFunctions ??= {}).pointAtCell = ({ api, column, data, event, context }) => {
    const index = Number(column.getColId());
    if (Number.isNaN(index)) return;
    const cell = `${letterOf(index)}${data.key}`;
    if (event.shiftKey && corner?.api === api) point(context, { cells: `${corner.cell}:${cell}` });
    else corner = { api, cell };
  };
})();
