// The buttons beside each plot: download, and zoom for those who use no mouse.
(() => {
  const save = (plot, name, format) =>
    Plotly.downloadImage(plot, {
      format,
      filename: name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").toLowerCase() || "plot",
      width: plot.clientWidth,
      height: plot.clientHeight,
      scale: format === "png" ? 2 : 1,
    });

  // Each is [shift, scale], in widths of the present view.
  const MOVES = { left: [-0.5, 1], right: [0.5, 1], in: [0, 0.25], out: [0, 4], reset: [0, Infinity] };

  const move = (plot, [shift, scale]) => {
    const { range, minallowed = -Infinity, maxallowed = Infinity } = plot.layout.xaxis;
    const shown = range[1] - range[0];
    const width = Math.min(shown * scale, maxallowed - minallowed);
    if (!Number.isFinite(width)) return Plotly.relayout(plot, { "xaxis.autorange": true });
    const wanted = range[0] + shown * (0.5 + shift) - width / 2;
    const from = Math.max(minallowed, Math.min(wanted, maxallowed - width));
    return Plotly.relayout(plot, { "xaxis.range[0]": from, "xaxis.range[1]": from + width });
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
