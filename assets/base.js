// What every page shares: addresses, toasts, and telling callbacks whether it is light or dark.
(() => {
  const keelwatt = (window.keelwatt ??= {});
  const TOAST_MS = 10000;
  let prefix;

  keelwatt.url = (path = "") => {
    prefix ??= JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    return prefix + path;
  };

  // The notice is shown on the page that opens.
  let carried;
  keelwatt.go = (path, notice) => {
    carried = notice;
    history.pushState({}, "", keelwatt.url(path));
    window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
    window.scrollTo(0, 0);
  };

  // An error stays until it is dismissed or replaced.
  keelwatt.toast = (text, { error = false, undo } = {}) => {
    const make = (tag, props) => Object.assign(document.createElement(tag), props);
    const toast = make("div", { className: error ? "kw-toast bad" : "kw-toast" });
    toast.append(make("span", { textContent: text }));
    if (undo) toast.append(make("button", { textContent: "Undo", onclick: () => (toast.remove(), undo()) }));
    toast.append(make("button", { textContent: "×", ariaLabel: "Dismiss", onclick: () => toast.remove() }));
    document.getElementById("toasts").replaceChildren(toast);
    if (!error) setTimeout(() => toast.matches(":hover, :focus-within") || toast.remove(), TOAST_MS);
  };

  const root = document.documentElement;
  let told;
  const tellScheme = () => {
    const scheme = root.dataset.mantineColorScheme;
    if (!scheme || scheme === told) return;
    told = scheme;
    window.dash_clientside.set_props("colour-scheme", { data: scheme });
  };

  (window.dash_clientside ??= {}).shell = {
    opened() {
      if (!told) new MutationObserver(tellScheme).observe(root, { attributeFilter: ["data-mantine-color-scheme"] });
      tellScheme();
      document.title = "Keelwatt";
      document.getElementById("toasts").replaceChildren();
      if (carried) keelwatt.toast(carried.text, { error: carried.error });
      carried = null;
    },
    notice(notice) {
      if (notice) keelwatt.toast(notice.text, notice);
    },
  };
})();
