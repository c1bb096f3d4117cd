// The controls of a form. They send what was typed as text; components/forms/typed.py reads it.
(() => {
  const keelwatt = (window.keelwatt ??= {});
  const { createElement: h, useContext, useEffect, useId, useRef, useState } = React;

  // What the user entered stays on show until it is saved and, if typed, the field is left.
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
      choose(value, text = value) {
        setOwn({ value, epoch: session.epoch });
        session.send(edit(text));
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
    table(field, { value, type }, aria) {
      const blank = (row) => !row[0] && !row[1];
      const rows = value.length && blank(value.at(-1)) ? value : [...value, ["", ""]];
      const change = (next) => type(next, next.filter((row) => !blank(row)).map((row) => row.join("\t")).join("\n"));
      const paste = (event, at) => {
        const text = event.clipboardData.getData("text").trim();
        if (!text.includes("\t")) return;
        event.preventDefault();
        const cells = text.split(/\r?\n/).map((line) => line.split("\t"));
        const across = cells.length === 2 && cells[0].length > 2;
        const pasted = across ? cells[0].map((key, i) => [key, cells[1][i] ?? ""]) : cells.map(([key, ...rest]) => [key, rest.join(" ")]);
        change(rows.toSpliced(at, pasted.length, ...pasted));
      };
      const cell = (row, r, c) =>
        h("input", {
          ...plain,
          key: `${r}.${c}`,
          value: row[c],
          "aria-label": `${field.columns[c]}, row ${r + 1}`,
          onChange: (event) => change(rows.with(r, row.with(c, event.target.value))),
          onPaste: (event) => paste(event, r),
        });
      return h(
        "div",
        { ...aria, "aria-invalid": undefined, role: "group", className: "kw-pairs" },
        field.columns.map((title) => h("span", { key: title }, title)),
        rows.flatMap((row, r) => [cell(row, r, 0), cell(row, r, 1)]),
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
