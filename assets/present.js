// Full screen for the Present view. A browser grants it only straight after a click.
(() => {
  const enter = () => document.documentElement.requestFullscreen?.().catch(() => {});
  const leave = () => document.fullscreenElement && document.exitFullscreen();

  document.addEventListener("click", (event) => {
    const clicked = (selector) => event.target.closest?.(selector);
    if (clicked(".kw-enter") && !(event.ctrlKey || event.metaKey || event.shiftKey)) enter();
    if (clicked(".kw-leave")) leave();
    if (clicked("[data-fullscreen]")) (document.fullscreenElement ? leave : enter)();
  }, true);

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !document.fullscreenElement) document.querySelector(".kw-leave")?.click();
  });
  window.addEventListener("popstate", leave);
})();
