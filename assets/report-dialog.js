// The dialog for the report's cover and text. Its edits join the study's queue, as the forms' do.
(() => {
  const put = (name, value) => ({ do: "put", path: ["report", name], json: JSON.stringify(value?.length ? value : null) });

  document.addEventListener("input", ({ target }) => {
    const name = target.dataset?.reportField;
    if (name) keelwatt.session.type(put(name, target.value));
    if (!target.dataset?.reportSection) return;
    const unticked = document.querySelectorAll("input[data-report-section]:not(:checked)");
    keelwatt.session.send(put("leave_out", [...unticked].map((box) => box.dataset.reportSection)));
  });

  const setLogo = (place, logo) => {
    const picture = place.querySelector("img");
    if (logo) picture.src = logo;
    else picture.removeAttribute("src");
    keelwatt.session.send(put("logo", logo));
  };

  // The server returns the picture decoded, made smaller and encoded again.
  const upload = async (place, body) => {
    const answer = await fetch(keelwatt.url("api/logo"), { method: "POST", body }).catch(() => null);
    const { logo, error } = (await answer?.json().catch(() => null)) ?? {};
    if (logo) setLogo(place, logo);
    else place.querySelector("[role=alert]").textContent = error ?? "The file could not be sent. Choose a smaller one, or try again.";
  };

  document.addEventListener("click", ({ target }) => {
    const does = target.dataset?.reportLogo;
    if (!does) return;
    const place = target.parentElement;
    place.querySelector("[role=alert]").textContent = "";
    if (does === "remove") return (setLogo(place, null), place.querySelector("button").focus());
    const picker = Object.assign(document.createElement("input"), { type: "file", accept: ".png,.jpg,.jpeg,.gif,.webp,.bmp" });
    picker.onchange = () => upload(place, picker.files[0]);
    picker.click();
  });
})();
