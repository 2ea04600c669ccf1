// Ranks the sections in `PAGES`, which report/search.py writes, against the query in the address.
(function () {
  const MOST = 40, BEFORE = 70, QUOTED = 240;
  const APART = "[^\\p{L}\\p{N}]";
  const query = new URLSearchParams(location.search).get("q") || "";
  const words = query.toLowerCase().match(/[\p{L}\p{N}]+/gu);
  document.querySelector(".sw-search input").value = query;
  if (!words) return;

  // "Pricing" finds "prices" and "priced", but a word as short as "PD" finds only its plural.
  function forms(word) {
    const stem = word.replace(/(?<=.{4})(ing|ies|ed|es|[esy])$/, "");
    return stem.length > 3 ? `${stem}\\p{L}*` : `${word.replace(/(?<=..)s$/, "")}s?`;
  }
  const whole = (pattern) => new RegExp(`(?<=^|${APART})(?:${pattern})(?=$|${APART})`, "giu");
  const each = words.map((word) => whole(forms(word)));
  const phrase = whole(words.map(forms).join(`${APART}+`));
  const count = (pattern, text) => text.match(pattern)?.length || 0;
  const hasAll = (text) => each.every((word) => count(word, text));

  // A page's title outweighs a heading, a heading a subheading, and each any number of mentions.
  function weight(page, { heading, text, depth }) {
    if (!hasAll(`${heading} ${text}`)) return 0;
    const mentions = count(phrase, text);
    const named = count(phrase, heading) ? 20 : hasAll(heading) ? 10 : 0;
    const found = named * ([1.5, 1][depth] ?? 0.85) + 1 + (8 * mentions) / (mentions + 4);
    return page.kind === "chapter" ? found : found / 2;
  }

  function add(parent, tag, text) {
    const child = parent.appendChild(document.createElement(tag));
    child.textContent = text;
    return child;
  }

  function quote(parent, text) {
    const any = whole(words.map(forms).join("|"));
    const at = text.search(count(phrase, text) ? phrase : any);
    const start = at > BEFORE ? text.indexOf(" ", at - BEFORE) + 1 : 0;
    let rest = text.slice(Math.min(start, Math.max(at, 0)));
    if (rest.length > QUOTED) rest = rest.slice(0, QUOTED).replace(/ \S*$/, " …");
    if (start) parent.append("… ");
    let done = 0;
    for (const match of rest.matchAll(any)) {
      parent.append(rest.slice(done, match.index));
      add(parent, "strong", match[0]);
      done = match.index + match[0].length;
    }
    parent.append(rest.slice(done));
  }

  const hits = PAGES.flatMap((page) =>
    page.sections.map((section, place) => ({ page, section, place, weight: weight(page, section) })),
  ).filter((hit) => hit.weight);
  const last = (hit) => hit.page.kind === "keys";
  hits.sort((a, b) => last(a) - last(b) || b.weight - a.weight);
  for (const { page, section, place } of hits.slice(0, MOST)) {
    const item = add(document.getElementById("search-results"), "li", "");
    add(item, "a", section.heading).href = page.address + (place ? `#${section.anchor}` : "");
    if (place) add(item, "small", page.sections[0].heading);
    quote(add(item, "p", ""), section.text);
  }
  document.getElementById("search-status").textContent =
    hits.length > MOST ? `The best ${MOST} of ${hits.length} sections.`
    : hits.length ? `Sections found: ${hits.length}.` : "No section has all of these words.";
})();
