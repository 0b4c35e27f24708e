(() => {
  const app = (window.wagerigidity ??= {});

  // A button copies the text of the element that it names, or else the page's address.
  document.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-copy]");
    if (!button) return;
    const text = button.dataset.copy ? document.getElementById(button.dataset.copy).textContent : app.currentLink();
    const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
    // The clipboard is closed to pages served without encryption, as in a classroom.
    if (!copied) {
      document.addEventListener("copy", (copy) => (copy.clipboardData.setData("text/plain", text), copy.preventDefault()), { once: true });
      if (!document.execCommand("copy")) return;
    }
    button.dataset.done = "Copied";
    setTimeout(() => delete button.dataset.done, 2000);
  });

  // A page's cautions are in its first tab, so a flag opens that, and unfolds them once they are there.
  let unfolding = false;
  const unfold = () => {
    if (!unfolding || !document.getElementById("cautions")) return;
    for (const fold of document.querySelectorAll("#cautions details")) fold.open = true;
    unfolding = false;
  };
  document.addEventListener("click", (event) => {
    const flag = event.target.closest(".flag");
    const tab = flag ? document.querySelector("[data-tab]") : event.target.closest("[data-tab]");
    if (!tab) return;
    if (tab.ariaPressed !== "true") dash_clientside.set_props(tab.dataset.store, { data: tab.dataset.tab });
    if (flag) event.preventDefault();
    unfolding = Boolean(flag);
    unfold();
    // What opens must come into view.
    const below = tab.getBoundingClientRect().top - 0.45 * innerHeight;
    if (below > 0) scrollBy({ top: below, behavior: matchMedia("(prefers-reduced-motion)").matches ? "auto" : "smooth" });
  }, true);

  // A lead chart takes its controls with it to the full screen.
  const enlarged = () => document.querySelector(".enlarged");
  const restore = () => enlarged()?.classList.remove("enlarged");
  document.addEventListener("click", (event) => {
    const card = event.target.closest("[data-enlarge]")?.closest(".card");
    if (!card) return;
    if (enlarged()) return restore(), document.fullscreenElement && document.exitFullscreen();
    (card.classList.contains("lead") ? card.closest(".with-rail") : card).classList.add("enlarged");
    document.documentElement.requestFullscreen?.().catch(() => {});
  });
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || restore());
  document.addEventListener("keydown", (event) => event.key === "Escape" && !document.fullscreenElement && restore());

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

  onChange(unfold);

  // A page is drawn piece by piece after it loads, so the part that the address names is kept in view until the
  // visitor takes over.
  let sought = "";
  app.seek = (id) => (sought = id);
  for (const event of ["wheel", "pointerdown", "keydown"]) addEventListener(event, () => (sought = ""));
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
    ":is(.tick, .lock, .switch)[role], :is(.tick, .lock, .switch) :is([role], [aria-selected])": (wrapper) => {
      for (const name of ["role", "aria-selected", "aria-multiselectable"]) wrapper.removeAttribute(name);
    },
  };
  onChange(() => {
    for (const [selector, repair] of Object.entries(repairs)) document.querySelectorAll(selector).forEach(repair);
  });
})();
