// Slides a chart's label off whatever crosses it. `display/labels.py` chooses each label's place,
// but cannot know the reader's font and screen, or where a slider has put a line.
function clearLabels(picture) {
  const LABELS = ".role-mark[class*=label_] text";
  const INK = ".role-mark:is(.mark-line, .mark-symbol) path, .role-mark.mark-rule line";
  const ACROSS = 48, UP = 24, STEP = 3;
  const frame = picture.querySelector(".role-frame path.background").getBoundingClientRect();
  const labels = [...picture.querySelectorAll(LABELS)].filter((label) => label.textContent);
  if (!labels.length) return;
  for (const label of labels) {
    label.style.translate = "";
    label.classList.remove("sw-crossed");
  }

  const gap = (box, { x, y }) => Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom);
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const moved = (box, x, y) => new DOMRect(box.x + x, box.y + y, box.width, box.height);
  const outside = (box) =>
    Math.max(0, frame.left - box.left, box.right - frame.right) +
    Math.max(0, frame.top - box.top, box.bottom - frame.bottom);

  // Vega draws lines with straight segments, and reading their corners is far quicker than asking
  // the browser for points along a path.
  function corners(mark) {
    if (mark.tagName === "line") return [[[0, 0], [mark.x2.baseVal.value, mark.y2.baseVal.value]]];
    if (mark.parentNode.matches(".mark-symbol")) return [[[-3, -3], [3, 3], [3, -3], [-3, 3]]];
    const pieces = (mark.getAttribute("d") || "").replaceAll("Z", "").split("M").slice(1);
    return pieces.map((piece) => piece.split("L").map((pair) => pair.split(",").map(Number)));
  }

  const ink = [];
  for (const mark of picture.querySelectorAll(INK)) {
    if (mark.getAttribute("opacity") === "0") continue;
    const colour = mark.getAttribute("stroke") || mark.getAttribute("fill");
    const toScreen = mark.getScreenCTM();
    for (const piece of corners(mark)) {
      const points = piece.map(([x, y]) => new DOMPoint(x, y).matrixTransform(toScreen));
      points.slice(1).forEach((end, i) => {
        const [x, y] = [end.x - points[i].x, end.y - points[i].y];
        const parts = Math.min(Math.ceil(Math.hypot(x, y) / STEP), 2000);
        for (let part = 0; part < parts; part++) {
          const point = { x: end.x - (x * part) / parts, y: end.y - (y * part) / parts, colour };
          if (gap(frame, point) < 1) ink.push(point);
        }
      });
    }
  }

  const boxes = labels.map((label) => {
    const { x, y, width, height } = label.getBoundingClientRect();
    return new DOMRect(x - 1, y + 1, width + 2, height - 2);
  });
  labels.forEach((label, i) => {
    const start = boxes[i];
    const near = ink.filter((point) => gap(start, point) < ACROSS);
    const own = near.filter((point) => point.colour === label.getAttribute("fill"));
    const apart = (box) => own.reduce((least, point) => Math.min(least, gap(box, point)), ACROSS);
    const trouble = (box) =>
      20 * near.filter((point) => gap(box, point) < 0).length +
      2000 * boxes.filter((other, j) => j !== i && meet(box, other)).length;
    let best = { x: 0, y: 0, cost: trouble(start) };
    if (!best.cost) return;
    // A label that left its own line could be taken for another's.
    const leash = Math.max(apart(start), 9);
    for (let x = -ACROSS; x <= ACROSS; x += STEP) {
      for (let y = -UP; y <= UP; y += STEP) {
        const box = moved(start, x, y), way = Math.hypot(x / 2, y);
        if (way >= best.cost || outside(box) > outside(start)) continue;
        const cost = way + trouble(box) + 20 * Math.max(0, apart(box) - leash);
        if (cost < best.cost) best = { x, y, cost };
      }
    }
    boxes[i] = moved(start, best.x, best.y);
    label.style.translate = `${best.x}px ${best.y}px`;
    label.classList.toggle("sw-crossed", trouble(boxes[i]) > 0);
  });
}
