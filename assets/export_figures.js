// Draws the figures of slides and reports, so that an export needs no second browser.
(() => {
  let frame;
  const drawing = new Set();

  // In an empty frame, as the page's own styles and web fonts would be measured but not end up in the picture.
  const loadPlotly = (address) => new Promise((resolve, reject) => {
    const element = Object.assign(document.createElement("iframe"), { className: "easel", title: "Export figures", srcdoc: "<!DOCTYPE html><body>" });
    element.onload = () => {
      const script = element.contentDocument.createElement("script");
      script.src = new URL(address, location.href);
      script.onload = () => resolve(element.contentWindow);
      script.onerror = () => { element.remove(); frame = null; reject(new Error("Plotly did not load")); };
      element.contentDocument.head.append(script);
    };
    document.body.append(element);
  });

  // To foil tracking, some browsers answer with noise or a blank when a canvas is read.
  function canvasIsHonest() {
    const colour = [20, 120, 220, 255], pen = document.createElement("canvas").getContext("2d");
    pen.fillStyle = `rgb(${colour.slice(0, 3)})`;
    pen.fillRect(0, 0, 8, 8);
    return pen.getImageData(0, 0, 8, 8).data.every((value, at) => Math.abs(value - colour[at % 4]) < 4);
  }

  async function png(text, address) {
    if (!canvasIsHonest()) return null;
    const { Plotly, JSON } = await (frame ??= loadPlotly(address));
    return Plotly.toImage(...JSON.parse(text));
  }

  window.dash_clientside = { ...window.dash_clientside, exportFigures: {
    draw(order, address) {
      if (drawing.has(order.id)) return;
      drawing.add(order.id);
      png(order.arguments, address).catch(() => null).then((file) => {
        drawing.delete(order.id);
        dash_clientside.set_props("figure-drawn", { data: { id: order.id, png: file } });
      });
    },
  } };
})();
