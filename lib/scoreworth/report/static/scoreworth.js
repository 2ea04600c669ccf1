// A line may break after a formula, which would leave its comma or full stop to start the next.
for (const maths of document.querySelectorAll("span.math")) {
  const after = maths.nextSibling;
  if (after?.nodeType !== Node.TEXT_NODE || !/^[,.;:)]/.test(after.data)) continue;
  after.splitText(after.data.match(/^[,.;:)]+/)[0].length);
  const together = document.createElement("span");
  together.style.whiteSpace = "nowrap";
  maths.before(together);
  together.append(maths, after);
}

// Draws each chart at the width of its column, and again when that width changes.
(function () {
  const WIDEST = 760;

  async function settle(figure) {
    await figure.view.runAsync();
    clearLabels(figure.querySelector("svg"));
  }

  // The chart under its caption and its sliders' values, dark on white whatever the page's theme.
  async function asPng(figure) {
    const SCALE = 2, MARGIN = 16, LINE = 20, INK = "#222832";
    const picture = figure.querySelector("svg").cloneNode(true);
    const [width, height] = ["width", "height"].map((name) => Number(picture.getAttribute(name)));
    picture.style.color = INK;
    for (const label of picture.querySelectorAll(".sw-crossed")) {
      label.style.cssText += "paint-order: stroke; stroke: white; stroke-width: 3px;";
    }
    const image = new Image();
    const drawing = new XMLSerializer().serializeToString(picture);
    image.src = `data:image/svg+xml,${encodeURIComponent(drawing)}`;
    await image.decode();

    const canvas = document.createElement("canvas"), pen = canvas.getContext("2d");
    const font = (pen.font = "600 14px system-ui, sans-serif");
    const settings = [...figure.querySelectorAll(".vega-bind")].map(
      (one) => `${one.querySelector(".vega-bind-name").textContent.trim()}: ${one.querySelector("input").value}`,
    );
    const lines = [];
    for (const text of [figure.querySelector("figcaption")?.textContent || "", settings.join("; ")]) {
      text.split(/\s+/).filter(Boolean).forEach((word, place) => {
        const longer = `${lines.at(-1)} ${word}`;
        if (place && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer;
        else lines.push(word);
      });
    }
    const top = MARGIN + LINE * lines.length;
    canvas.width = SCALE * (width + 2 * MARGIN);
    canvas.height = SCALE * (top + height + MARGIN);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.scale(SCALE, SCALE);
    Object.assign(pen, { font, fillStyle: INK, textBaseline: "top" });
    lines.forEach((line, place) => pen.fillText(line, MARGIN, MARGIN + LINE * place));
    pen.drawImage(image, MARGIN, top, width, height);
    return canvas.toDataURL("image/png");
  }

  function offerPicture(figure) {
    const button = figure.appendChild(document.createElement("button"));
    Object.assign(button, { type: "button", className: "sw-save", textContent: "Save as a picture" });
    button.addEventListener("click", async () => {
      const page = location.pathname.split("/").pop().replace(".html", "");
      const number = [...document.querySelectorAll("figure.sw-chart")].indexOf(figure) + 1;
      const file = { href: await asPng(figure), download: `${page}-${number}.png` };
      Object.assign(document.createElement("a"), file).click();
    });
  }

  async function draw(figure) {
    const holder = figure.querySelector("div");
    const width = Math.min(figure.clientWidth, WIDEST);
    if (!width || width === figure.drawnWidth) return;
    figure.drawnWidth = width;
    if (figure.view) {
      figure.view.width(width);
      return settle(figure);
    }
    const spec = JSON.parse(figure.querySelector("script").textContent);
    delete spec.$schema;
    Object.assign(spec, { width, background: "transparent" });
    spec.autosize = { type: "fit-x", contains: "padding" };
    const dark = document.documentElement.dataset.theme === "dark";
    const options = { mode: "vega-lite", renderer: "svg", actions: false };
    options.tooltip = { theme: dark ? "dark" : "light" };
    figure.view = (await vegaEmbed(holder, spec, options)).view;
    const picture = holder.querySelector("svg");
    picture.setAttribute("role", "img");
    picture.setAttribute("aria-label", spec.description || "A chart");
    holder.removeAttribute("role");
    await settle(figure);
    offerPicture(figure);
    figure.dataset.drawn = "true";
  }

  for (const figure of document.querySelectorAll("figure.sw-chart")) {
    figure.settled = Promise.resolve();
    const queued = (job) => () => (figure.settled = figure.settled.then(() => job(figure)));
    new ResizeObserver(queued(draw)).observe(figure);
    figure.addEventListener("input", queued(settle));
  }
})();
