// What the results panel does without asking the server.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const prop = (id, name) => window.dash_component_api.getLayout(id)?.props[name];
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  const pick = (place) => {
    const shown = prop("results-shown", "data");
    if (!shown || !Number.isInteger(place) || place === shown.place) return;
    dash.set_props("results-shown", { data: { ...shown, place, picked: true } });
    dash.set_props("results-design", { value: String(place) });
  };

  const windowOf = (moved, before) => {
    if (moved?.["xaxis.autorange"]) return null;
    const ends = moved?.["xaxis.range"] ?? [0, 1].map((i) => moved?.[`xaxis.range[${i}]`] ?? before?.[i]);
    return ends.includes(undefined) ? before : ends;
  };

  const selectRow = (place) => {
    const grid = window.dash_ag_grid?.getApi("designs-grid");
    const row = grid?.getRowNode(String(place));
    if (!row) return grid?.deselectAll();
    row.setSelected(true);
    grid.ensureNodeVisible(row);
  };

  dash.results = {
    picked: (value) => pick(Number.parseInt(value, 10)),

    // The pickers and the zoom of the Operation tab, as one choice.
    operation(_, moved, before) {
      const { inputs_list, triggered } = dash.callback_context;
      const choice = { ...before };
      for (const { id, value } of inputs_list[0]) choice[id.name] = value;
      if (choice.profile !== before.profile) choice.window = null;
      else if (triggered.some((t) => t.prop_id.endsWith(".relayoutData"))) {
        choice.window = windowOf(moved, before.window);
      }
      if (same(choice, before)) return dash.no_update;
      dash.set_props("results-choices", { data: { ...prop("results-choices", "data"), operation: choice } });
      return choice;
    },

    clicked(point, rows) {
      const byPlot = dash.callback_context.triggered[0]?.prop_id.endsWith(".clickData");
      pick(byPlot ? point?.points[0].customdata : rows?.[0]?.place);
    },

    // Marks the design shown in the sweep's plot, and selects its row.
    marked(shown, figure) {
      const judged = [shown.version, shown.criteria ?? null];
      if (!same(judged, prop("designs-judged", "data"))) dash.set_props("designs-judged", { data: judged });
      selectRow(shown.place);
      const points = figure.data.slice(0, -1);
      const trace = points.find((t) => t.customdata.includes(shown.place));
      const at = (values) => (trace ? [trace[values][trace.customdata.indexOf(shown.place)]] : []);
      const ring = { ...figure.data.at(-1), x: at("x"), y: at("y"), customdata: at("customdata") };
      return { ...figure, data: [...points, ring] };
    },
  };

  // With the page scrolled, cards that were missing for a moment would make it jump.
  (window.keelwatt ??= {}).Later = ({ children }) => {
    const [due, setDue] = React.useState(() => document.querySelector(".kw-output")?.scrollTop > 0 || scrollY > 0);
    React.useEffect(() => void keelwatt.afterPaint().then(() => setDue(true)), []);
    return due ? children : null;
  };

  // Sorts "60 s" before "120 s", and undefined values last in both directions.
  const grid = (window.dashAgGridFunctions = window.dashAgGridFunctions || {});
  const words = new Intl.Collator("en", { numeric: true });
  grid.inOrder = (a, b, _nodeA, _nodeB, descending) => {
    if (a == null || b == null) return ((a == null) - (b == null)) * (descending ? -1 : 1);
    if (typeof a === "number") return a - b;
    const [x, y] = [a, b].map((text) => Number.parseFloat(text.replaceAll(",", "")));
    return x - y || words.compare(a, b);
  };
})();
