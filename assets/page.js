(() => {
  // Browsers limit how often the address may change, so it waits for a slider to rest.
  let timer;
  window.wagerigidity ??= {};
  window.wagerigidity.showQuery = (query) => {
    clearTimeout(timer);
    if (query != null) timer = setTimeout(() => history.replaceState(null, "", `?${query}`), 150);
  };

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-copy]");
    if (!button) return;
    const code = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(code);
    await navigator.clipboard?.writeText(code.textContent).catch(() => {});
  });

  // A page's cautions are in its first tab, so a flag opens that.
  document.addEventListener("click", (event) => {
    const tab = event.target.closest(".flag") ? document.querySelector("[data-tab]") : event.target.closest("[data-tab]");
    if (!tab || tab.ariaPressed === "true") return;
    for (const other of tab.parentNode.querySelectorAll("[data-tab]")) other.ariaPressed = other === tab;
    dash_clientside.set_props(tab.dataset.store, { data: tab.dataset.tab });
  });

  // Dash shows a slider's box clamped to its range without applying the number, and leaves an emptied box empty.
  let typedOver;
  const box = (event) => event.target.closest?.(".slider input[type=number]");
  document.addEventListener("focusin", (event) => box(event) && (typedOver = box(event).valueAsNumber));
  const settle = (event) => {
    const input = box(event);
    if (!input || (event.key && event.key !== "Enter")) return;
    const typed = input.valueAsNumber;
    const value = Math.min(Math.max(Number.isNaN(typed) ? typedOver : typed, +input.min), +input.max);
    const slider = input.closest(".slider").querySelector(":scope > [id]").id;
    const id = slider.startsWith("{") ? JSON.parse(slider) : slider;
    if (value !== typed) setTimeout(() => dash_clientside.set_props(id, { value }));
  };
  for (const name of ["focusout", "keydown"]) document.addEventListener(name, settle, true);

  const watched = { childList: true, subtree: true, attributeFilter: ["aria-selected", "tabindex"] };
  const onChange = (act) => new MutationObserver(act).observe(document.documentElement, watched);

  // A page is drawn piece by piece after it loads, so the part that the address names is kept in view until the
  // visitor takes over.
  let sought = location.hash.slice(1);
  for (const event of ["wheel", "pointerdown", "keydown"]) addEventListener(event, () => (sought = ""), { once: true });
  onChange(() => {
    const part = sought && document.getElementById(sought);
    if (!part) return;
    part.classList.add("sought");
    part.scrollIntoView({ block: "center" });
  });

  // What Dash's controls lack for keyboards and screen readers, and take no setting for.
  const repairs = {
    "[role=group] :is([role=slider], input:not([type=checkbox], [type=radio])):not([data-named])": (control) => {
      control.dataset.named = control.ariaLabel = control.closest("[role=group]").ariaLabel;
    },
    ".dash-dropdown-focus-target[tabindex='0']": (hidden) => (hidden.tabIndex = -1),
    "button.dash-dropdown[tabindex='-1']": (menu) => (menu.tabIndex = 0),
    ":is(.tick, .lock)[role], :is(.tick, .lock) :is([role], [aria-selected])": (wrapper) => {
      for (const name of ["role", "aria-selected", "aria-multiselectable"]) wrapper.removeAttribute(name);
    },
  };
  onChange(() => {
    for (const [selector, repair] of Object.entries(repairs)) document.querySelectorAll(selector).forEach(repair);
  });
})();
