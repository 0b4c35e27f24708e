(() => {
  let timer;
  window.wagerigidity = {
    // Browsers limit how often the address may change, so it waits for a slider to rest.
    showQuery(query) {
      clearTimeout(timer);
      if (query != null) timer = setTimeout(() => history.replaceState(null, "", `?${query}`), 150);
    },
  };

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-copy]");
    if (!button) return;
    const code = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(code);
    await navigator.clipboard?.writeText(code.textContent).catch(() => {});
  });

  // A page is drawn after it loads, too late for the browser to find the part that the address names.
  let sought = location.hash.slice(1);
  new MutationObserver(() => {
    const part = sought && document.getElementById(sought);
    if (part) {
      sought = "";
      part.classList.add("sought");
      part.scrollIntoView({ block: "center" });
    }
  }).observe(document.documentElement, { childList: true, subtree: true });

  // Dash's sliders and fields take no label of their own, so each gets that of the group it stands in.
  new MutationObserver(() => {
    for (const control of document.querySelectorAll("[role=group] :is([role=slider], input:not([type=checkbox], [type=radio])):not([data-named])")) {
      control.dataset.named = "yes";
      const label = control.closest("[role=group]").getAttribute("aria-label");
      control.setAttribute("aria-label", label);
    }
  }).observe(document.documentElement, { childList: true, subtree: true });
})();
