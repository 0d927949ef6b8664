// Puts the latest drawing in place, all at once. It holds only what has changed.
window.dash_clientside = { ...window.dash_clientside, result: {
  show({ parts, controls }) {
    // Not outputs: Dash would draw each again as "loading" on every click, and hold back a choice made meanwhile.
    for (const [id, props] of Object.entries(controls)) dash_clientside.set_props(id, props);
    const partFor = (output) => {
      if (Array.isArray(output)) return output.map(partFor);
      const { id, property } = output;
      const place = `${id.type ? `${id.type}:${id.name}` : id}.${property}`;
      return place in parts ? parts[place] : dash_clientside.no_update;
    };
    return dash_clientside.callback_context.outputs_list.map(partFor);
  },
} };
