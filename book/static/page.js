// What a lesson's page needs on a phone, and on paper.

// A figure is too small to read on a phone, so a tap shows it on the whole screen. A wide one is
// turned on its side, until the reader turns the phone.
const viewer = Object.assign(document.createElement("dialog"), { className: "viewer" });
viewer.onclick = () => viewer.close();
document.body.append(viewer);
for (const image of document.querySelectorAll("article img")) {
  if (!image.closest(".picture")) image.parentElement.classList.add("picture");
  const button = Object.assign(document.createElement("button"), { className: "enlarge" });
  button.textContent = "Enlarge";
  image.onclick = button.onclick = () => {
    if (!button.offsetParent) return; // the screen is wide enough
    viewer.innerHTML = "<img><button>Close</button>";
    Object.assign(viewer.firstChild, { src: image.src, alt: image.alt });
    viewer.classList.toggle("wide", image.width > image.height);
    viewer.showModal();
  };
  image.closest(".picture").after(button);
}

// A formula is broken into lines by the style sheet. If one piece is still too wide, it shrinks.
// A phone shows no scroll bars, so whatever is cut off even then has to say so.
const SMALLEST = 0.7;
const watcher = new ResizeObserver((entries) => {
  for (const { target } of entries.filter(({ target }) => target.clientWidth)) {
    const cutOff = () => target.scrollWidth > target.clientWidth;
    if (target.matches(".katex-html")) {
      target.style.fontSize = "";
      for (let size = 0.95; cutOff() && size > SMALLEST - 0.01; size -= 0.05) {
        target.style.fontSize = `${size}em`;
      }
    }
    target.classList.toggle("scrolls", cutOff());
  }
});
function measureAgain() {
  const wide = ".katex-display .katex-html, .pst-scrollable-table-container";
  watcher.disconnect();
  document.querySelectorAll(wide).forEach((each) => watcher.observe(each));
}
document.fonts.ready.then(measureAgain);
document.fonts.addEventListener("loadingdone", measureAgain); // a fold can need a further font

// A line of code that is too long goes on below, indented further, so that its block stays clear.
for (const code of document.querySelectorAll("article .highlight pre")) {
  const indents = code.textContent.split("\n").map((line) => line.search(/\S|$/));
  const wrapped = (line, n) => `<span class="line" style="--indent: ${indents[n]}">${line}</span>`;
  code.innerHTML = code.innerHTML.trimEnd().split("\n").map(wrapped).join("\n");
}

// A long name in a table or in the page's contents may break after an underscore.
for (const name of document.querySelectorAll("td code .pre, nav code .pre")) {
  if (name.closest("nav") || name.textContent.length > 24) {
    name.replaceChildren(
      ...name.textContent.split(/(?<=[_/])/).flatMap((part) => [part, document.createElement("wbr")]),
    );
  }
}

// The drawer with the page's contents would stay open over the section that was chosen.
document.addEventListener("click", ({ target }) => target.closest("dialog a")?.closest("dialog").close());

// Proofs and hints are printed open. The style sheet leaves the solutions out.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("article details:not([open])");
  folded.forEach((fold) => (fold.open = true));
  addEventListener("afterprint", () => folded.forEach((fold) => (fold.open = false)), { once: true });
});
