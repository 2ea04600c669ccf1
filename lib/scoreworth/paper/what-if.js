// The what-if panel. Each array in `sums` has an entry for each cut-off, loosest first.
(() => {
  const paper = document.currentScript.parentElement;
  const form = paper.querySelector("form");
  const { names, advised, base, currency, start, lossCap, sums } = JSON.parse(form.dataset.bands);
  const drawn = paper.querySelector(".plot > svg");
  const places = names.map((_, place) => place);
  const last = names.length - 1;
  const SLACK = 2e-9; // The sums have nine places.

  const fixed = (value, digits) => {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const text = Math.abs(value).toLocaleString("en", options);
    return [value < 0 && /[1-9]/.test(text) ? "−" : "", text];
  };

  function percent(share, digits) {
    const shown = [digits, 2, 3].map(more => fixed(100 * share, more).join(""));
    return `${shown.find(text => !/^(10)?0\.0+$/.test(text)) || shown[0]}%`;
  }

  function worth(share) {
    if (!base) return percent(share, 2);
    let size = Number((share * base).toPrecision(3));
    const units = [[1e9, "bn", " billion"], [1e6, "m", " million"], [0, "", ""]];
    const [scale, short, long] = units.find(([from]) => Math.abs(size) >= from);
    size /= scale || 1;
    const digits = scale ? 3 - String(Math.trunc(Math.abs(size))).length : 0;
    const [sign, text] = fixed(size, Math.max(digits, 0));
    const label = /\p{L}$/u.test(currency) ? `${currency} ` : currency;
    return sign + label + text + (currency ? short : long);
  }

  // A box that is as it began stands for the exact figure, of which it shows a few digits.
  function settings() {
    const found = { ...start };
    for (const name of Object.keys(start)) {
      const box = form.elements[name];
      if (box.value === box.defaultValue) continue;
      found[name] = box.value === "" ? null : box.valueAsNumber / (name === "defaults" ? 1 : 100);
    }
    return found;
  }

  function outcomes({ funding, lgd, defaults, floor, cap }) {
    return places.map(i => {
      const more = defaults - 1;
      const lost = defaults * (lgd === null ? sums.lost[i] : lgd * sums.exposure[i]);
      const bads = defaults * sums.bads[i];
      const profit = sums.profit[i] + more * sums.stress[i] + defaults * sums.lost[i] - lost
        - (funding - start.funding) * (sums.years[i] + more * sums.stressYears[i]);
      const capped = (cap === null || bads <= cap * sums.judged[i] + SLACK)
        && (lossCap === null || lost <= lossCap * sums.lent[i] + SLACK);
      return {
        name: names[i],
        approved: sums.approved[i],
        badRate: sums.judged[i] ? Math.min(bads / sums.judged[i], 1) : null,
        profit,
        capped,
        allowed: capped && sums.approved[i] >= floor - SLACK,
      };
    });
  }

  // If the limits cannot all be met, keep the caps and come as near the floor as they allow.
  function bestOf(policies) {
    const allowed = policies.filter(policy => policy.allowed);
    if (!allowed.length) return policies.find(policy => policy.capped);
    const most = Math.max(...allowed.map(policy => policy.profit));
    return allowed.find(policy => policy.profit >= most - SLACK);
  }

  function roundTicks(low, high) {
    const rough = (high - low) / 4 || 1;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(times => power * times >= rough);
    const first = Math.floor(low / step);
    const count = Math.max(Math.ceil(high / step) - first, 1) + 1;
    return Array.from({ length: count }, (_, i) => step * (first + i));
  }

  function add(parent, tag, attributes, text = "") {
    const element = parent.appendChild(document.createElementNS(drawn.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
  }

  // A copy is redrawn, so that the paper always prints the chart of its advice.
  function redraw(policies, best, chosen) {
    const svg = drawn.cloneNode(true);
    const scale = base || 1;
    const profits = [...sums.profit, ...policies.map(policy => policy.profit)];
    const ticks = roundTicks(scale * Math.min(...profits), scale * Math.max(...profits))
      .map(tick => tick / scale);
    const [low, high] = [ticks[0], ticks[ticks.length - 1]];
    const height = profit => (100 * (high - profit)) / (high - low);
    const path = (profit, shown) => places.filter(shown).map(i =>
      `${i && shown(i - 1) ? "L" : "M"}${100 * sums.approved[i]},${height(profit(i))}`).join("");
    const trace = (name, ...how) => svg.querySelector(name).setAttribute("d", path(...how));
    trace(".before", i => sums.profit[i], () => true);
    trace(".curve", i => policies[i].profit, () => true);
    trace(".allowed", i => policies[i].profit, i => policies[i].allowed);
    const [axis, marks] = [svg.querySelector(".ticks"), svg.querySelector(".marks")];
    axis.textContent = marks.textContent = "";
    for (const tick of ticks) {
      const y = `${height(tick)}%`;
      add(axis, "line", { class: tick ? "grid" : "zero", x2: "100%", y1: y, y2: y });
      const label = worth(tick).replace(/\.0+(?!\d)/, "");
      add(axis, "text", { x: -6, y, dy: "0.35em", "text-anchor": "end" }, label);
    }
    for (const [kind, label, policy] of [["other", "Yours", chosen], ["best", "Best", best]]) {
      const [x, y] = [100 * policy.approved, `${height(policy.profit)}%`];
      const anchor = x < 25 ? "start" : x > 75 ? "end" : "middle";
      const dy = kind === "best" ? "-0.8em" : "1.5em";
      add(marks, "circle", { class: kind, cx: `${x}%`, cy: y, r: kind === "best" ? 4 : 6 });
      add(marks, "text", { x: `${x}%`, y, dy, "text-anchor": anchor }, `${label}: ${policy.name}`);
    }
    svg.setAttribute("aria-label", `What if: profit by approval rate. The best is ${best.name}.`);
    svg.classList.add("live");
    return svg;
  }

  function update() {
    const status = form.querySelector(".status");
    const wrong = [...form.querySelectorAll("[type=number]")].find(box => !box.validity.valid);
    form.classList.toggle("stale", Boolean(wrong));
    if (wrong) {
      status.textContent = `${wrong.labels[0].textContent}: ${wrong.validationMessage}`;
      return;
    }
    const policies = outcomes(settings());
    const [best, chosen] = [bestOf(policies), policies[last - form.elements.cutoff.value]];
    for (const [row, policy] of [["best", best], ["chosen", chosen]]) {
      const badRate = policy.badRate === null ? "–" : percent(policy.badRate, 1);
      const cells = [policy.name, percent(policy.approved, 1), badRate, worth(policy.profit)];
      form.querySelectorAll(`.${row} td`).forEach((cell, i) => (cell.textContent = cells[i]));
    }
    form.elements.named.value = chosen.name;
    form.elements.cutoff.setAttribute("aria-valuetext", chosen.name);
    status.textContent = "";
    if (!chosen.allowed) status.textContent = "Your cut-off breaks a limit.";
    if (!best.allowed) status.textContent = "No cut-off meets every limit: the best misses the floor.";
    const boxes = [...form.querySelectorAll("[name]:not(output)")];
    const changed = boxes.some(box => box.value !== box.defaultValue);
    paper.querySelector(".live")?.remove();
    paper.classList.toggle("changed", changed);
    if (changed) drawn.after(redraw(policies, best, chosen));
  }

  form.addEventListener("input", ({ target }) => {
    const twin = [...target.parentElement.querySelectorAll("input")].find(one => one !== target);
    if (twin) twin.value = target.value === "" ? twin.defaultValue : target.value;
    update();
  });
  form.addEventListener("submit", event => event.preventDefault());
  form.querySelector("button").addEventListener("click", () => {
    form.reset();
    update();
  });
  form.elements.cutoff.defaultValue = last - advised;
  form.hidden = false;
  update();
})();
