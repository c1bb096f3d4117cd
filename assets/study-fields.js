// The controls of a form. They send what was typed as text; components/forms/typed.py reads it.
(() => {
  const keelwatt = (window.keelwatt ??= {});
  const { createElement: h, useContext, useEffect, useId, useRef, useState } = React;

  // What the user entered stays visible until it is saved and, if typed, the field is left.
  function useValue(field, session) {
    const [own, setOwn] = useState(null);
    const [focused, setFocused] = useState(false);
    const waiting = session.unsaved.some((edit) => edit.path?.join(".") === field.path.join("."));
    const held = own !== null && own.epoch === session.epoch && (waiting || (focused && own.typed));
    useEffect(() => void (held || setOwn(null)), [held, own]);
    const edit = (text) => ({ do: field.action, path: field.path, text, ...field.reads });
    return {
      value: held ? own.value : field.value,
      type(value, text = value) {
        setOwn({ value, epoch: session.epoch, typed: true });
        session.type(edit(text), field.late);
      },
      // With `said`, the answer shows those words and offers Undo.
      choose(value, text = value, said = undefined) {
        setOwn({ value, epoch: session.epoch });
        session.send({ ...edit(text), said });
      },
      events: {
        onFocus: () => setFocused(true),
        onBlur(event) {
          if (event.currentTarget.contains(event.relatedTarget)) return;
          setFocused(false);
          session.send();
        },
        onKeyDown: (event) => event.key === "Enter" && session.send(),
      },
    };
  }

  const plain = { autoComplete: "off", spellCheck: false };

  // Copied text as rows of cells, without the header rows above the first number.
  function pastedTable(text) {
    const numeric = (cell) => /^[-+−]?[.,]?\d/.test(cell);
    const lines = text.split(/\r\n?|\n/).filter((line) => line.trim());
    // A comma may be a decimal mark, so it separates columns only where it cannot be one.
    const commas = lines.every((line) => line.includes(",")) && /[^\d\s],|,[^\d]|\.\d+,|,\d+\./.test(text);
    const parting = ["\t", ";"].find((mark) => text.includes(mark)) ?? (commas ? "," : /(?<=[\d%])\s+(?=\d)/);
    let cells = lines.map((line) => line.split(parting).map((cell) => cell.trim()));
    const width = Math.max(0, ...cells.map((row) => row.length));
    const filled = [...Array(width).keys()].filter((c) => cells.some((row) => row[c]));
    cells = cells.map((row) => filled.map((c) => row[c] ?? ""));
    if (cells.length === 2 && filled.length > 2) cells = cells[0].map((key, c) => [key, cells[1][c]]);
    const first = cells.findIndex((row) => row.some(numeric));
    return { header: cells.slice(0, Math.max(0, first)), body: first < 0 ? [] : cells.slice(first) };
  }

  const controls = {
    text: (field, { value, type }, aria) =>
      h(
        "label",
        { className: "kw-input" },
        h("input", {
          ...aria,
          ...plain,
          value,
          placeholder: field.placeholder,
          list: field.options && `${aria.id}-list`,
          onChange: (event) => type(event.target.value),
        }),
        field.unit && h("span", { className: "kw-unit", id: `${aria.id}-unit` }, field.unit),
        field.options &&
          h("datalist", { id: `${aria.id}-list` }, field.options.map(([value]) => h("option", { key: value, value }))),
      ),

    select(field, { value, choose }, aria) {
      const groups = [...new Set(field.options.map((option) => option[2]))];
      const options = (group) =>
        field.options.filter((o) => o[2] === group).map(([value, label]) => h("option", { key: value, value }, label));
      return h(
        "select",
        { ...aria, className: value === "" ? "kw-select unset" : "kw-select", value, onChange: (event) => choose(event.target.value) },
        groups.map((group) => (group ? h("optgroup", { key: group, label: group }, options(group)) : options(group))),
      );
    },

    switch: (field, { value, choose }, aria) =>
      h("input", {
        ...aria,
        type: "checkbox",
        role: "switch",
        className: "kw-switch",
        checked: value,
        disabled: field.locked,
        onChange: ({ target }) => choose(target.checked, target.checked ? field.on : field.off),
      }),

    ticks(field, { value, choose }, aria) {
      const names = field.options.map(([name]) => name);
      const toggle = (name) => {
        const ticked = names.filter((n) => (n === name) !== value.includes(n));
        choose(ticked, field.all_is_blank && ticked.length === names.length ? "" : JSON.stringify(ticked));
      };
      const tick = ([name, label]) =>
        h(
          "label",
          { key: name, className: "kw-tick" },
          h("input", { type: "checkbox", checked: value.includes(name), onChange: () => toggle(name) }),
          label,
        );
      return h("div", { ...aria, "aria-invalid": undefined, role: "group", className: "kw-ticks" }, field.options.map(tick));
    },

    // Two columns, always with a blank row at the end. Rows can be pasted from a spreadsheet.
    table(field, { value, type, choose }, aria) {
      const blank = (row) => !row[0] && !row[1];
      const rows = value.length && blank(value.at(-1)) ? value : [...value, ["", ""]];
      const textOf = (next) => next.filter((row) => !blank(row)).map((row) => row.join("\t")).join("\n");
      const change = (next) => type(next, textOf(next));
      const replace = (next, said) => choose(next, textOf(next), said);
      const paste = (event, at, column) => {
        const text = event.clipboardData.getData("text");
        if (!/[\t\r\n;]/.test(text.trim())) return;
        event.preventDefault();
        const { header, body } = pastedTable(text);
        const columns = field.columns.join(" and ");
        if (!body.length || body[0].length > 2) return keelwatt.toast(`Copy just two columns of numbers: ${columns}.`, { error: true });
        let next;
        if (body[0].length === 1) {
          const pasted = body.map(([cell], i) => (rows[at + i] ?? ["", ""]).with(column, cell));
          // The rest of the old column is emptied, so that it is not mistaken for part of the new one.
          next = [...rows.slice(0, at), ...pasted, ...rows.slice(at + body.length).map((row) => row.with(column, ""))];
        } else if (header.length) next = body;
        else if (body.length === 1 || at === rows.length - 1) next = rows.toSpliced(at, 1, ...body);
        else next = body;
        const count = body.length === 1 ? "1 row" : `${body.length} rows`;
        const left = header.length ? ` The header “${header[0].join(", ")}” is left out: the columns are ${columns}.` : "";
        replace(next, `Pasted ${count}${next === body ? " and replaced the table" : ""}.${left}`);
      };
      const remover = (r) => {
        if (r === rows.length - 1) return h("i", { key: `${r}.end` });
        const onClick = ({ currentTarget }) => {
          currentTarget.previousSibling.previousSibling.focus();
          replace(rows.toSpliced(r, 1), `Removed row ${r + 1}.`);
        };
        const label = `Remove row ${r + 1}`;
        return h("button", { key: `${r}.remove`, "aria-label": label, title: label, onClick }, "×");
      };
      const cell = (row, r, c) =>
        h("input", {
          ...plain,
          key: `${r}.${c}`,
          value: row[c],
          "aria-label": `${field.columns[c]}, row ${r + 1}`,
          onChange: (event) => change(rows.with(r, row.with(c, event.target.value))),
          onPaste: (event) => paste(event, r, c),
        });
      return h(
        "div",
        { ...aria, "aria-invalid": undefined, role: "group", className: "kw-pairs" },
        field.columns.map((title) => h("span", { key: title }, title)),
        h("span"),
        rows.flatMap((row, r) => [cell(row, r, 0), cell(row, r, 1), remover(r)]),
      );
    },
  };

  keelwatt.Field = (field) => {
    const { session, wanted } = useContext(keelwatt.PageContext);
    const state = useValue(field, session);
    const id = useId();
    const row = useRef();
    const name = field.path.join(".");
    useEffect(() => {
      if (wanted?.path !== name || wanted.shown) return;
      wanted.shown = true;
      if (wanted.quietly) return;
      row.current.scrollIntoView({ block: "center" });
      row.current.querySelector("input, select")?.focus();
    }, [wanted]);
    const aria = {
      id,
      "aria-labelledby": `${id}-label`,
      "aria-describedby": `${field.unit && field.control === "text" ? `${id}-unit ` : ""}${id}-${field.error ? "error" : "help"}`,
      "aria-invalid": Boolean(field.error),
    };
    return h(
      "div",
      { ref: row, className: `kw-field ${field.look}`, "data-field": name, ...state.events },
      h(
        "div",
        { className: "kw-field-words" },
        h("label", { id: `${id}-label`, htmlFor: id }, field.label),
        field.mark && h("span", { className: field.mark === "assumed" ? "kw-tag warn" : "kw-tag" }, field.mark),
        h("p", { id: `${id}-help` }, field.help),
      ),
      controls[field.control](field, state, aria),
      field.error && h("p", { id: `${id}-error`, className: "kw-field-error", role: "alert" }, field.error),
    );
  };
})();
