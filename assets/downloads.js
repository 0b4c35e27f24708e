// The downloads under each chart. Everything is made in the browser.
(() => {
  // A paper's figure is 6.5 inches wide, at 300 dots an inch as PNG. A slide is 1920 by 1080, with larger type.
  const SIZES = {
    paper: { width: 780, plot: 330, title: 16, text: 12, scale: { png: 2.5, svg: 0.8 } },
    slide: { width: 960, height: 540, title: 22, text: 13, scale: { png: 2, svg: 2 } },
  };
  const TALL = 560; // A chart with a row for each of many things keeps its height.
  const escape = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;").replace(/\$/g, "&#36;");
  const ruler = document.createElement("canvas").getContext("2d");

  function wrap(text, font, width) {
    ruler.font = font;
    const lines = [];
    for (const word of text.split(/\s+/).filter(Boolean)) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && ruler.measureText(longer).width <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines.map(escape);
  }

  function save(address, name) {
    Object.assign(document.createElement("a"), { href: address, download: name }).click();
  }

  // A picture leaves its page, so it takes the card's title and source with it, and the page's verdict.
  function picture(card, chart, format, size) {
    const text = (selector) => [...(card.querySelector(selector)?.childNodes ?? [])].map((node) => (node.matches?.(".badge") ? `${node.textContent}. ` : node.textContent)).join("");
    const typed = card.matches(".lead") && document.querySelector("[data-caption=title] input")?.value.trim();
    const verdict = (card.querySelector("[data-verdict]") ?? document.querySelector(".lead [data-verdict]"))?.dataset.verdict ?? "";
    const layout = structuredClone(chart.layout);
    const lines = (words, pixels, weight = "") => wrap(words, `${weight} ${pixels}px ${layout.font.family}`, size.width - 40);
    const title = lines(typed || text("h1, h2"), size.title, "bold").map((line) => `<b>${line}</b>`);
    const subtitle = lines(`${typed ? `${text("h1, h2")}.` : ""} ${text(".lede, .says > :last-child")}`, size.text);
    const below = [...lines(verdict, size.text - 2), ...lines(text(".source"), size.text - 2)];

    const titleHeight = 14 + 1.3 * size.title * title.length;
    const legendBelow = layout.legend.yref === "container";
    const top = titleHeight + 1.3 * size.text * subtitle.length + (legendBelow ? 34 : 58);
    const belowHeight = 1.3 * (size.text - 2) * below.length + 10;
    const bottom = belowHeight + (legendBelow ? 84 : 58);
    const plot = chart.clientHeight > TALL && !card.closest(".enlarged") ? chart.clientHeight : size.plot;
    const height = plot ? plot + top + bottom : size.height;
    const left = Math.max(chart._fullLayout._size.l, 60);
    const note = (words, y, yshift, pixels, color) => ({
      text: words.join("<br>"), xref: "paper", yref: "paper", x: 0, y, xshift: 16 - left, yshift, xanchor: "left",
      yanchor: "top", align: "left", showarrow: false, font: { size: pixels, color },
    });
    Object.assign(layout, { showlegend: true, margin: { l: left, r: 24, t: top, b: bottom, autoexpand: false } });
    if (legendBelow) layout.legend.y = belowHeight / height;
    layout.annotations = [
      ...(layout.annotations ?? []),
      note(title, 1, top - 10, size.title, "#12314f"),
      note(subtitle, 1, top - titleHeight, size.text, "#566270"),
      note(below, 0, belowHeight - bottom, size.text - 2, "#566270"),
    ];
    return Plotly.toImage({ data: chart.data, layout }, { format, width: size.width, height, scale: size.scale[format] });
  }

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-download]");
    for (const menu of document.querySelectorAll(".downloads[open]")) if (button || !menu.contains(event.target)) menu.open = false;
    const card = button && (button.dataset.lead ? document.querySelector(".lead") : button.closest(".card"));
    const chart = card?.querySelector(".js-plotly-plot");
    if (!chart?.layout?.meta) return;
    const [format, size] = button.dataset.download.split(" ");
    const simulated = /simulated/i.test(card.querySelector(".source").textContent) && "simulated";
    const name = `${["wage-rigidity", card.querySelector(".downloads").dataset.name, size, simulated].filter(Boolean).join("-")}.${format}`;
    if (format !== "csv") return save(await picture(card, chart, format, SIZES[size]), name);
    const address = URL.createObjectURL(new Blob(["\ufeff", chart.layout.meta.csv], { type: "text/csv" }));
    save(address, name);
    setTimeout(() => URL.revokeObjectURL(address), 10000);
  });
})();
