// The Dash components of the study page. The server describes the inputs as a tree of plain
// elements (components/forms), and React updates them in place, so no answer moves the focus.
(() => {
  const keelwatt = (window.keelwatt ??= {});
  const { createElement: h, useContext, useEffect, useReducer, useRef, useState } = React;
  const Page = (keelwatt.PageContext = React.createContext());

  keelwatt.draw = function draw(node) {
    if (Array.isArray(node)) return h(React.Fragment, null, ...node.map(draw));
    if (node === null || typeof node !== "object") return node;
    const { children, ...props } = node.props;
    const type = node.namespace === "keelwatt" ? keelwatt[node.type] : node.type.toLowerCase();
    return h(type, props, ...[children ?? []].flat().map(draw));
  };

  function setQuery(name, value) {
    const address = new URL(location);
    if (value) address.searchParams.set(name, value);
    else address.searchParams.delete(name);
    if (address.href !== location.href) history.replaceState(history.state, "", address);
  }

  // Tells Dash when a value that one of its callbacks draws from has changed.
  function useStore(id, value) {
    const told = useRef(JSON.stringify(value));
    useEffect(() => {
      if (told.current === JSON.stringify(value)) return;
      told.current = JSON.stringify(value);
      window.dash_clientside.set_props(id, { data: value });
    });
  }

  // The focus goes to the item that takes the removed one's place, or else to what is nearest.
  function focusAfterRemoving(button) {
    const item = button.closest(".kw-stack > *");
    const list = item?.parentElement;
    const at = list ? [...list.children].indexOf(item) : 0;
    const around = [list?.parentElement, button.closest(".kw-step")];
    return () => {
      if (![document.body, button].includes(document.activeElement)) return;
      const next = list?.children[at] ?? list?.lastElementChild;
      const near = [next, ...around].map((part) => part?.isConnected && part.querySelector("button, input, select"));
      near.find(Boolean)?.focus();
    };
  }

  keelwatt.Editor = ({ view: first, step: firstStep, children }) => {
    const [session] = useState(() => new keelwatt.Session(first));
    const [, redraw] = useReducer((n) => n + 1, 0);
    const [step, setStep] = useState(firstStep);
    const [folded, setFolded] = useState(false);
    const [wanted, setWanted] = useState(null);
    const [slots, setSlots] = useState({});
    const [screen, setScreen] = useState(null);
    // What is open and how far each step is scrolled, for when the user comes back to it.
    const [memory] = useState(() => new Map());
    const { view } = session;
    const refocus = useRef(null);

    useEffect(() => {
      keelwatt.session = session;
      session.changed = redraw;
      session.next();
      const listening = new AbortController();
      const on = (name, handler) => window.addEventListener(name, handler, { signal: listening.signal });
      on("pagehide", () => session.leave());
      on("beforeunload", (event) => {
        const atRisk = session.view.conflict || (session.trouble && session.unsaved.length);
        if (atRisk) event.preventDefault();
        else session.send();
      });
      on("keydown", (event) => {
        const inDialog = event.target.closest?.("[role=dialog]");
        if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !inDialog) session.send({ do: "run" });
        if (event.key?.toLowerCase() !== "z" || !(event.ctrlKey || event.metaKey) || event.shiftKey || inDialog) return;
        // In a text field, the browser undoes what was typed.
        const typing = event.target.matches?.("textarea, input:not([type=checkbox])");
        const ours = session.canUndo || session.unsaved.at(-1)?.said;
        if (ours || !typing) (event.preventDefault(), session.undo());
      });
      return () => (listening.abort(), session.close());
    }, []);
    useEffect(() => {
      if (!location.pathname.includes(view.study)) return;
      document.title = `${view.name} · Keelwatt`;
      setQuery("step", step === "loads" ? "" : step);
      setQuery("run", view.state.run);
      setQuery("method", view.state.method);
    });
    useEffect(() => {
      const typing = document.activeElement.matches("input, select");
      if (view.made) setWanted({ path: view.made, quietly: typing });
    }, [view]);
    useEffect(() => {
      if (!refocus.current || session.unsaved.length) return;
      refocus.current();
      refocus.current = null;
    });
    // A screen reads the saved study, so it waits for the edits before it.
    useEffect(() => {
      if (!screen || session.unsaved.length) return;
      setScreen(null);
      if (view.conflict) keelwatt.toast("Choose which version to keep first.", { error: true });
      else window.dash_clientside.set_props("screen-wanted", { data: { ...screen, once: Date.now() } });
    });
    useStore("previews-wanted", view.previews);
    useStore("overview-wanted", view.overview);
    useStore("results-wanted", view.results);

    const local = {
      fold: () => setFolded(!folded),
      open: (edit) => (session.send(), setScreen(edit)),
      goto: (edit) => (setFolded(false), setStep(edit.step), setWanted({ path: edit.path })),
    };
    session.goto = local.goto;
    const onClick = (event) => {
      event.target.closest(".kw-menu-item")?.closest("[popover]")?.hidePopover();
      const button = event.target.closest("[data-do]");
      if (!button) return;
      const edit = JSON.parse(button.dataset.do);
      if (local[edit.do]) return local[edit.do](edit);
      // Until a removal is answered, the buttons on the page still point at the old positions.
      if (edit.do === "remove" && session.unsaved.some((e) => e.do === "remove")) return;
      if (edit.do === "remove") refocus.current = focusAfterRemoving(button);
      session.send(edit);
    };
    const starting = session.unsaved.some((edit) => ["run", "retry"].includes(edit.do));
    const props = {
      id: "study",
      className: folded ? "kw-study folded" : "kw-study",
      "data-run": view.shown,
      "data-run-state": starting ? "starting" : view.run_state,
      "data-method": view.method,
      "data-has-result": Boolean(view.results),
      "data-stale": view.stale,
      "data-saved": !session.unsaved.length && !view.conflict,
      onClick,
    };
    const skip = (label, selector) => {
      const go = (event) => (event.preventDefault(), document.querySelector(selector)?.focus());
      return h("a", { key: label, href: "#", className: "kw-button primary kw-skip", onClick: go }, label);
    };
    const skips = [
      skip("Skip to the results", ".kw-output"),
      view.results && skip("Skip to Take home", ".kw-take-home-button"),
      !folded && skip("Skip to the inputs", ".kw-steps [aria-selected=true]"),
    ];
    const page = { session, step, setStep, wanted, slots, setSlots, memory };
    return h(Page.Provider, { value: page }, h("div", props, skips, children));
  };

  keelwatt.Part = ({ name }) => {
    const tree = useContext(Page).session.view.parts[name];
    return React.useMemo(() => keelwatt.draw(tree), [tree]);
  };

  // A Slot is a place in the tree, and Placed puts ordinary Dash components there.
  keelwatt.Slot = ({ name }) => {
    const { setSlots } = useContext(Page);
    const ref = React.useCallback((element) => setSlots((all) => ({ ...all, [name]: element })), [name]);
    return h("div", { ref, className: "kw-slot" });
  };
  keelwatt.Placed = ({ name, children }) => {
    const element = useContext(Page).slots[name];
    return element ? ReactDOM.createPortal(children, element) : null;
  };

  // The browser's own popover closes on Escape or a click outside. It only needs placing.
  keelwatt.Menu = ({ label, title, look = "", children }) => {
    const id = React.useId();
    const opener = useRef();
    const onToggle = ({ currentTarget: menu, newState }) => {
      const { left, right, top, bottom } = opener.current.getBoundingClientRect();
      const [width, height] = [menu.offsetWidth, menu.offsetHeight];
      menu.style.left = `${left + width < innerWidth - 8 ? left : right - width}px`;
      menu.style.top = `${bottom + height < innerHeight - 8 ? bottom + 6 : Math.max(8, top - height - 6)}px`;
      menu.style.visibility = newState === "open" ? "visible" : "";
    };
    const onKeyDown = (event) => {
      const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      const items = [...document.getElementById(id).querySelectorAll(":popover-open > .kw-menu-item")];
      if (!by || !items.length) return;
      event.preventDefault();
      items.at((items.indexOf(event.target) + by) % items.length)?.focus();
    };
    return h(
      React.Fragment,
      null,
      h("button", { ref: opener, className: `kw-button ${look}`, popoverTarget: id, title, "aria-label": title, onKeyDown }, keelwatt.draw(label)),
      h("div", { id, popover: "auto", className: "kw-menu", onToggle, onKeyDown }, children),
    );
  };

  keelwatt.Saved = () => {
    const { session } = useContext(Page);
    const waiting = session.unsaved.length > 0;
    const failed = session.view.conflict || (session.trouble && waiting);
    const text = failed ? "Not saved" : waiting ? "Saving…" : session.view.listed ? "Saved" : "Kept once you edit it";
    return h("span", { className: failed ? "kw-saved kw-tag bad" : "kw-saved" }, text);
  };
  keelwatt.Trouble = () => {
    const { trouble } = useContext(Page).session;
    return trouble ? h("div", { className: "kw-note bad", role: "alert" }, trouble) : null;
  };

  keelwatt.Steps = ({ steps, children }) => {
    const { step, setStep, memory } = useContext(Page);
    const panel = useRef();
    React.useLayoutEffect(() => void (panel.current.scrollTop = memory.get(step) ?? 0), [step]);
    const onScroll = ({ currentTarget }) => memory.set(step, currentTarget.scrollTop);
    const at = Math.max(0, steps.findIndex((s) => s.key === step));
    const onKeyDown = (event) => {
      const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      const { key } = steps.at(to % steps.length);
      setStep(key);
      document.getElementById(`step-${key}`).focus();
    };
    const tab = ({ key, title, problems }, i) =>
      h(
        "button",
        { key, id: `step-${key}`, role: "tab", "aria-selected": i === at, tabIndex: i === at ? 0 : -1, onClick: () => setStep(key) },
        h("span", { className: problems ? "kw-step-mark bad" : "kw-step-mark", "aria-hidden": true }, problems ? "!" : i + 1),
        title,
        problems > 0 && h("span", { className: "kw-hidden" }, `, ${problems} to fix`),
      );
    const next = steps[at + 1];
    const goOn = () => (setStep(next.key), document.getElementById(`step-${next.key}`).focus());
    return h(
      React.Fragment,
      null,
      h("div", { className: "kw-steps", role: "tablist", "aria-label": "Steps", onKeyDown }, steps.map(tab)),
      h(
        "div",
        { key: at, ref: panel, onScroll, className: "kw-step", role: "tabpanel", "aria-labelledby": `step-${steps[at].key}` },
        children[at],
        next && h("button", { className: "kw-button kw-next", onClick: goOn }, `Next: ${next.title}`),
      ),
    );
  };

  // A collapsed part opens automatically if a field in it has an error or is the target of a link.
  function useOpen(name, startOpen, problems, holds) {
    const { wanted, memory } = useContext(Page);
    const [open, setOpen] = useState(Boolean(problems || (memory.get(name) ?? startOpen)));
    const before = useRef(startOpen);
    useEffect(() => void memory.set(name, open), [name, open]);
    useEffect(() => {
      if (problems || (startOpen && !before.current)) setOpen(true);
      before.current = startOpen;
    }, [startOpen, problems]);
    useEffect(() => void (wanted?.path && !wanted.shown && holds(wanted.path) && setOpen(true)), [wanted]);
    return [open, setOpen];
  }

  keelwatt.Card = ({ name, path, title, summary, tools, problems, start_open: startOpen, children }) => {
    const [open, setOpen] = useOpen(path, startOpen, problems, (wanted) => `${wanted}.`.startsWith(path));
    const toggle = () => setOpen(!open);
    return h(
      "div",
      { className: open ? "kw-item" : "kw-item closed", role: "group", "aria-label": name },
      h(
        "div",
        { className: "kw-item-head" },
        h("button", { className: "kw-fold-head", "aria-expanded": open, "aria-label": `Details of ${name}`, onClick: toggle }),
        keelwatt.draw(title),
        !open && h("span", { className: "kw-item-summary", title: summary, onClick: toggle }, summary),
        keelwatt.draw(tools),
      ),
      open && children,
    );
  };

  keelwatt.Fold = ({ title, within, note, holds, problems, start_open: startOpen, children }) => {
    const [open, setOpen] = useOpen(`${within}|${title}`, startOpen, problems, (wanted) => holds.includes(wanted));
    return h(
      "div",
      { className: "kw-fold" },
      h(
        "button",
        { className: "kw-fold-head", "aria-expanded": open, onClick: () => setOpen(!open) },
        title,
        note && h("span", { className: "kw-fold-note" }, note),
      ),
      open && h("div", { className: "kw-fields" }, children),
    );
  };

  (window.dash_clientside ??= {}).study = {
    request(request) {
      if (!request || !keelwatt.session?.open) return;
      keelwatt.session.send(...request.edits);
      if (request.goto) keelwatt.session.goto(request.goto);
    },
  };
})();
