// Pages change without reloading, and each keeps its state in the address, so that Back undoes a change.
(() => {
  const app = (window.wagerigidity ??= {});
  const REST = 150; // Browsers limit how often the address may change, so it waits for a slider to rest.
  const SAME_MOVE = 2000; // Changes to one control within this many milliseconds are one step in the history.
  const lastQueries = new Map(); // The menu leads back to what each page last showed.
  let visits = 0;
  let drawn = false; // Until the page asked for is drawn, the one before it may still speak.
  let written = false;
  let touched = false;
  let last = { names: "", time: 0 };
  let waiting = null;
  let timer;

  const address = () => ({ path: location.pathname, query: location.search, part: location.hash.slice(1), visit: ++visits });

  function open() {
    clearTimeout(timer);
    waiting = null;
    drawn = written = touched = false;
    app.seek(location.hash.slice(1));
    dash_clientside.set_props("address", { data: address() });
  }

  function write() {
    clearTimeout(timer);
    if (waiting == null) return;
    const [before, after] = [new URLSearchParams(location.search), new URLSearchParams(waiting)];
    const names = [...new Set([...before.keys(), ...after.keys()])].filter((name) => before.get(name) !== after.get(name)).join();
    const continues = names === last.names && names !== "tab" && Date.now() - last.time < SAME_MOVE;
    // A page first writes out the address that it was opened with, which is no step.
    if (names) history[written && touched && !continues ? "pushState" : "replaceState"](null, "", `?${waiting}`);
    lastQueries.set(location.pathname, location.search);
    if (names && written) last = { names, time: Date.now() };
    written = true;
    waiting = null;
  }

  app.firstAddress = () => {
    app.seek(location.hash.slice(1));
    return address();
  };

  app.pageIsDrawn = () => {
    drawn = true;
    last = { names: "", time: 0 };
    for (const link of document.querySelectorAll("nav a")) {
      link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
      if (link.ariaCurrent) document.title = `${link.textContent} · Wage Rigidity Explorer`;
    }
  };

  app.showQuery = (query) => {
    if (query == null || !drawn) return;
    waiting = query;
    clearTimeout(timer);
    // Back must have somewhere to return to, however soon the first change comes.
    if (written) timer = setTimeout(write, REST);
    else write();
  };

  app.showState = (query, { tab, ...captions }) => {
    for (const button of document.querySelectorAll("[data-tab]")) button.ariaPressed = button.dataset.tab === tab;
    for (const panel of document.querySelectorAll("[data-panel]")) panel.hidden = !panel.dataset.panel.split(" ").includes(tab);
    if (query == null) return;
    const [version, ...rest] = query.split("&");
    const typed = new URLSearchParams(Object.entries(captions).filter(([, text]) => text)).toString();
    app.showQuery([version, `tab=${tab}`, ...rest, ...(typed ? [typed] : [])].join("&"));
  };

  app.currentLink = () => (write(), location.href);

  for (const event of ["pointerdown", "keydown", "input", "drop"]) addEventListener(event, () => (touched = true), true);
  addEventListener("popstate", open);

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not([download])");
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || event.button);
    if (!link || !isPlain || link.origin !== location.origin || event.defaultPrevented) return;
    event.preventDefault();
    write();
    const isMenu = Boolean(link.closest("nav"));
    if (isMenu && link.pathname === location.pathname) return;
    history.pushState(null, "", isMenu ? link.pathname + (lastQueries.get(link.pathname) ?? "") : link.href);
    scrollTo({ top: 0 });
    open();
  });
})();
