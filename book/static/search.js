// Sphinx's search, fitted to pages with formulas. search.py is its other half.

// On the page of results
const results = document.querySelector("main #search-results");
if (results) {
  // As in search.py, a name such as "Lemma 5" is one word.
  const words = /\b(?:lemma|theorem|algorithm|definition|equation) (?:\d+|[a-z])\b|[\p{L}\p{N}_]+/giu;
  splitQuery = (query) => query.replace(/\s+/g, " ").match(words) ?? [];

  // An excerpt leaves out the menus, and two of the three copies that KaTeX makes of a formula.
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const unread = ".katex-html, annotation, .headerlink, .banner, .binder, summary, script, style";
    page.querySelectorAll(unread).forEach((each) => each.remove());
    // As plain text, 3/2 would read 32, and a root or a bar would vanish.
    for (const formula of page.querySelectorAll("math")) {
      const stacked = "mfrac, msqrt, mroot, msup, msubsup, mover, munder, munderover, mtable";
      if (formula.querySelector(stacked)) formula.replaceWith("[formula]");
    }
    const target = anchor && page.getElementById(anchor.slice(1));
    return (target ? target.closest("p, section, dl") : page.querySelector("article")).textContent;
  };

  // Each link carries the query, for the code below. Sphinx would mark only the first page opened.
  const find = new URLSearchParams({ find: new URLSearchParams(location.search).get("q") });
  new MutationObserver(() => {
    localStorage.removeItem("sphinx_highlight_terms");
    results.querySelectorAll("a").forEach((link) => (link.search = find));
  }).observe(results, { childList: true, subtree: true });
}

// On a page that was found: mark the phrase, or else its words, and bring the first into view.
const sought = new URLSearchParams(location.search).get("find")?.trim().toLowerCase();
if (sought) {
  const article = document.querySelector("article");
  const words = sought.split(/\s+/).filter((word) => word.length > 2);
  // The search also finds "pruning" for "pruned", so the last resort is the start of each word.
  const starts = words.map((word) => word.slice(0, Math.max(4, word.length - 3)));
  const marks = () => [...article.querySelectorAll(".highlighted")];
  for (const terms of [[sought], words, starts]) {
    if (!marks().length) terms.forEach((term) => _highlightText(article, term, "highlighted"));
  }
  const first = location.hash
    ? document.getElementById(decodeURIComponent(location.hash.slice(1)))
    : marks().find((mark) => !mark.closest(".katex-mathml"));
  const fold = first?.closest("details");
  if (fold) fold.open = true;
  const block = location.hash ? "start" : "center";
  addEventListener("load", () => first?.scrollIntoView({ block, behavior: "instant" }));
}
