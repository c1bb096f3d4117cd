// The buttons beside each plot (download, and zoom without a mouse), and the order of drawing.
(() => {
  const afterPaint = () => new Promise((go) => requestAnimationFrame(() => setTimeout(go, 30)));
  (window.keelwatt ??= {}).afterPaint = afterPaint;

  // Plotly draws everything twice when a legend wraps out of the margin, so its rows are guessed.
  const [ROW_PX, FIRST_ROW_PX, SYMBOL_PX] = [19, 43, 45];
  const ruler = document.createElement("canvas").getContext("2d");
  const roomForLegend = (plot, { data, layout }) => {
    const usual = layout?.template?.layout;
    if (!data || !usual?.legend || layout.showlegend === false) return;
    const margin = { ...usual.margin, ...layout.margin };
    ruler.font = `${usual.legend.font.size}px ${usual.font.family}`;
    const listed = data.filter((trace) => trace.name && trace.showlegend !== false);
    const widths = listed.map((trace) => ruler.measureText(trace.name).width + SYMBOL_PX);
    const room = plot.clientWidth - margin.l - margin.r;
    if (room <= 0 || widths.reduce((sum, width) => sum + width, 0) < room) return;
    const rows = Math.ceil(widths.length / Math.max(1, Math.floor(room / Math.max(...widths))));
    layout.margin = { ...layout.margin, t: Math.max(margin.t, FIRST_ROW_PX + ROW_PX * Math.min(rows - 1, 3)) };
  };

  // A plot takes some 50 ms to draw, so those outside the window wait until the rest is on screen.
  const inViewFirst = (plotly) => {
    const react = plotly.react;
    const draw = (plot, ...rest) => (roomForLegend(plot, rest[0]), react(plot, ...rest));
    let waiting = Promise.resolve();
    plotly.react = (plot, ...rest) => {
      if (plot.layout || plot.getBoundingClientRect().top < innerHeight - 40) return draw(plot, ...rest);
      const drawn = waiting.then(afterPaint).then(() => plot.isConnected && draw(plot, ...rest));
      waiting = drawn.catch(() => {});
      return drawn;
    };
  };
  // Dash fetches Plotly when the first plot appears.
  const loaded = () => {
    if (!window.Plotly) return;
    document.removeEventListener("load", loaded, true);
    inViewFirst(Plotly);
  };
  if (!window.Plotly) document.addEventListener("load", loaded, true);

  const save = (plot, name, format) =>
    Plotly.downloadImage(plot, {
      format,
      filename: name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").toLowerCase() || "plot",
      width: plot.clientWidth,
      height: plot.clientHeight,
      scale: format === "png" ? 2 : 1,
    });

  // Each is [shift, scale], in widths of the current view.
  const MOVES = { left: [-0.5, 1], right: [0.5, 1], in: [0, 0.25], out: [0, 4], reset: [0, Infinity] };

  const move = (plot, [shift, scale]) => {
    // Plotly's own axis turns dates into numbers and back.
    const axis = plot._fullLayout.xaxis;
    const range = axis.range.map((end) => axis.r2l(end));
    const minallowed = axis.r2l(axis.minallowed) ?? -Infinity;
    const maxallowed = axis.r2l(axis.maxallowed) ?? Infinity;
    const shown = range[1] - range[0];
    const width = Math.min(shown * scale, maxallowed - minallowed);
    if (!Number.isFinite(width)) return Plotly.relayout(plot, { "xaxis.autorange": true });
    const wanted = range[0] + shown * (0.5 + shift) - width / 2;
    const from = Math.max(minallowed, Math.min(wanted, maxallowed - width));
    return Plotly.relayout(plot, { "xaxis.range[0]": axis.l2r(from), "xaxis.range[1]": axis.l2r(from + width) });
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("[data-plot-tool]");
    const frame = button?.closest(".kw-plot");
    const plot = frame?.querySelector(".js-plotly-plot");
    if (!plot) return;
    const tool = button.dataset.plotTool;
    if (tool in MOVES) move(plot, MOVES[tool]);
    else save(plot, frame.getAttribute("aria-label"), tool);
  });
})();
