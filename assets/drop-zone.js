// Files stream to the server as they are, with a progress bar, and are then added to a study.
(() => {
  const keelwatt = (window.keelwatt ??= {});
  const { createElement: h, useEffect, useRef, useState } = React;

  function post(path, body, onProgress) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      const lost = "The upload was cut off. Check the connection, and try again.";
      request.open("POST", keelwatt.url(path));
      request.setRequestHeader("Content-Type", body instanceof Blob ? "application/octet-stream" : "application/json");
      request.responseType = "json";
      request.upload.onprogress = (event) => onProgress?.(event.loaded / event.total);
      request.onerror = () => reject(new Error(lost));
      request.onload = () =>
        request.status < 300 && request.response ? resolve(request.response) : reject(new Error(request.response?.error ?? lost));
      request.send(body);
    });
  }

  // With no `study`, the first file creates one, and the page then goes there.
  // With a `store`, the files' names go to that dcc.Store, and no profile is added.
  async function take(files, study, store, limitMb, show) {
    const fresh = !study;
    const names = [];
    const isStudy = (file) => /\.ya?ml$/i.test(file.name);
    const tooLarge = files.find((file) => file.size > limitMb * 1e6);
    if (tooLarge) throw new Error(`“${tooLarge.name}” is larger than ${limitMb} MB. Export fewer columns or a shorter period.`);
    if (!fresh && files.some(isStudy)) throw new Error("That is a study file. Drop it on the home page to open it.");
    try {
      for (const file of files.sort((a, b) => isStudy(b) - isStudy(a))) {
        const progress = (share) => show({ text: `Uploading ${file.name}`, share });
        progress(0);
        const path = study ? `api/studies/${study}/files` : "api/studies";
        const answer = await post(`${path}?name=${encodeURIComponent(file.name)}`, file, progress);
        study ??= answer.study_id;
        names.push(answer.name ?? answer.file);
      }
    } finally {
      const edits = [{ do: "attach", files: names.filter(Boolean) }];
      if (names.length && store) window.dash_clientside.set_props(store, { data: { files: names, once: Date.now() } });
      else if (names.length && !fresh) keelwatt.session.send(...edits);
      if (names.length && fresh) {
        show({ text: "Reading the load" });
        const { listed, notice } = await post(`api/studies/${study}/page`, JSON.stringify({ edits }));
        // If no file could be used, there is no study to open.
        if (!listed && notice?.error) throw new Error(notice.text);
        keelwatt.go(`study/${study}`, notice?.error && notice);
      }
    }
  }

  keelwatt.DropZone = ({ study, store, limit_mb: limitMb, label, className, children }) => {
    const [progress, setProgress] = useState(null);
    const [error, setError] = useState("");
    const [over, setOver] = useState(false);
    const page = React.useContext(keelwatt.PageContext);
    const busy = useRef(false);
    const receive = async (files) => {
      if (!files.length) return;
      if (busy.current) return setError("Wait for this upload to end, then add the next file.");
      busy.current = true;
      setError("");
      await take([...files], study, store, limitMb, setProgress).catch((failure) => setError(failure.message));
      busy.current = false;
      setProgress(null);
    };
    // The whole window accepts a drop. Otherwise a drop beside the zone would open the file in the browser.
    useEffect(() => {
      const listening = new AbortController();
      const on = (name, handler) =>
        window.addEventListener(
          name,
          (event) => {
            if (!event.dataTransfer.types.includes("Files")) return;
            event.preventDefault();
            // While a screen is open, only its own zone accepts files.
            if (Boolean(store) === Boolean(document.querySelector(".kw-screen"))) handler(event);
          },
          { signal: listening.signal },
        );
      on("dragover", () => setOver(true));
      on("dragleave", () => setOver(false));
      on("drop", (event) => (setOver(false), receive(event.dataTransfer.files)));
      return () => listening.abort();
    }, []);
    const reading = !store && page?.session.unsaved.some((edit) => edit.do === "attach");
    const shown = progress ?? (reading && { text: "Reading the load" });
    const percent = shown?.share === undefined ? undefined : Math.round(shown.share * 100);
    const onChange = ({ target }) => {
      receive([...target.files]);
      target.value = "";
    };
    return h(
      "div",
      { className },
      h(
        "label",
        { className: over ? "kw-drop over" : "kw-drop" },
        h("input", { type: "file", multiple: true, className: "kw-hidden", "aria-label": label, onChange }),
        shown
          ? h(
              "div",
              { className: "kw-drop-progress" },
              h("strong", null, shown.text),
              h(
                "div",
                { className: percent === undefined ? "kw-progress waiting" : "kw-progress", role: "progressbar", "aria-label": shown.text, "aria-valuenow": percent },
                h("div", { style: { width: `${percent}%` } }),
              ),
            )
          : children,
      ),
      error && h("div", { className: "kw-note bad", role: "alert" }, error),
    );
  };
})();
