// Puts the latest drawing's headline, regions and figures in place, all at once.
window.dash_clientside = { ...window.dash_clientside, result: {
  show({ stats, stock, contents, digests, figures }, regions, graphs) {
    // Not an output, or Dash would hold back a choice made meanwhile until this had overwritten it.
    if (stock) dash_clientside.set_props("stock", { value: stock });
    const each = (ids, sent) => ids.map(({ name }) => (name in sent ? sent[name] : dash_clientside.no_update));
    return [stats, each(regions, contents), each(regions, digests), each(graphs, figures)];
  },
} };
