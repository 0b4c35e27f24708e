// The SVG, PNG and CSV buttons under each chart. Everything is made in the browser.
(() => {
  const escape = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;").replace(/\$/g, "&#36;");
  const wrap = (text, width) => (text.match(new RegExp(`\\S.{0,${width}}(?=\\s|$)|\\S+`, "g")) || []).map(escape);

  function save(address, name) {
    Object.assign(document.createElement("a"), { href: address, download: name }).click();
  }

  // A picture leaves its page, so it takes the card's title and source with it.
  function picture(card, chart, format) {
    const text = (selector) => card.querySelector(selector)?.textContent ?? "";
    const title = wrap(text("h1, h2"), 90).map((line) => `<b>${line}</b>`);
    const above = [...title, ...wrap(text(".lede, .says > :last-child"), 135)];
    const below = wrap(text(".source"), 160);
    const [top, bottom] = [20 * above.length + 62, 15 * below.length + 66];
    const layout = structuredClone(chart.layout);
    const note = (lines, y, yshift, size) => ({
      text: lines.join("<br>"), xref: "paper", yref: "paper", x: 0, y, yshift, xanchor: "left", yanchor: "top",
      align: "left", showarrow: false, font: { size },
    });
    layout.margin = { ...layout.margin, l: 64, r: 24, t: top, b: bottom };
    layout.annotations = [...(layout.annotations ?? []), note(above, 1, top - 12, 14), note(below, 0, -54, 11)];
    const size = { width: 1000, height: Math.max(chart.clientHeight - 60, 340) + top + bottom };
    return Plotly.toImage({ data: chart.data, layout }, { format, ...size, scale: format === "png" ? 2 : 1 });
  }

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-download]");
    const card = button?.closest(".card");
    const chart = card?.querySelector(".js-plotly-plot");
    if (!chart?.layout?.meta) return;
    const format = button.dataset.download;
    const name = `wage-rigidity-${button.dataset.name}${/simulated/i.test(card.querySelector(".source").textContent) ? "-simulated" : ""}.${format}`;
    if (format !== "csv") return save(await picture(card, chart, format), name);
    const address = URL.createObjectURL(new Blob(["\ufeff", chart.layout.meta.csv], { type: "text/csv" }));
    save(address, name);
    setTimeout(() => URL.revokeObjectURL(address), 10000);
  });
})();
