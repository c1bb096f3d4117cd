// Fetches a file from the Take home menu. A long workbook takes seconds, so the wait is shown.
(() => {
  const save = async (address) => {
    // The file is made from the saved study, so text that was just typed must arrive first.
    const { session } = keelwatt;
    session?.send();
    while (session?.unsaved.length && !session.trouble) await new Promise((go) => setTimeout(go, 50));
    if (session?.view.conflict) throw new Error("Choose which version to keep first.");
    const answer = await fetch(address);
    const name = answer.headers.get("Content-Disposition")?.match(/filename="?([\w.-]+)/)?.[1];
    if (!answer.ok || !name) {
      const said = await answer.json().catch(() => ({}));
      throw new Error(said.error ?? "The file could not be made. Reload the page and try again.");
    }
    const href = URL.createObjectURL(await answer.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };

  let waiting = 0;
  const wait = (more) => document.body.classList.toggle("kw-downloading", (waiting += more) > 0);

  document.addEventListener("click", (event) => {
    const address = event.target.closest?.("[data-download]")?.dataset.download;
    if (!address) return;
    wait(1);
    save(address)
      .catch((error) => {
        const text = error instanceof TypeError ? "The server did not answer. Try again." : error.message;
        keelwatt.toast(text, { error: true });
      })
      .finally(() => wait(-1));
  }, true);
})();
