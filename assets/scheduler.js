// Dash can leave a page waiting for ever. When callbacks form a circle (a menu asks for a fit, and the fit sets the
// menu), it starts them only once nothing else is under way. If the last one under way is discarded because it was
// triggered again, Dash does not look at its queue again. Counting that one as completed makes it look.
window.wagerigidity ??= {};
window.wagerigidity.watchCallbacks = () => {
  const store = window.dash_stores[0];
  const underWay = (callbacks) =>
    ["prioritized", "blocked", "executing", "watched", "executed"].some((stage) => callbacks[stage].length);
  let before = store.getState().callbacks;
  store.subscribe(() => {
    const now = store.getState().callbacks;
    const discarded = underWay(before) && !underWay(now) && now.completed === before.completed;
    before = now;
    if (discarded && now.requested.length) {
      setTimeout(() => store.dispatch({ type: "Callbacks.Completed", payload: 1 }));
    }
  });
};
