// What a lesson's page needs on a phone, and on paper.

// A figure is too small to read on a phone, so a tap enlarges it. It then scrolls sideways.
for (const image of document.querySelectorAll("article img")) {
  if (!image.closest(".picture")) image.parentElement.classList.add("picture");
  const picture = image.closest(".picture");
  const button = Object.assign(document.createElement("button"), { className: "enlarge" });
  const set = (enlarged) => {
    picture.classList.toggle("enlarged", enlarged);
    button.textContent = enlarged ? "Show the whole picture" : "Enlarge";
  };
  image.onclick = button.onclick = () => set(!picture.classList.contains("enlarged"));
  picture.after(button);
  set(false);
}

// A phone shows no scroll bars, so a formula or a table that is cut off could pass for a whole one.
const watcher = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    target.classList.toggle("scrolls", target.scrollWidth > target.clientWidth + 4);
  }
});
document.fonts.ready.then(() => {
  const wide = ".katex-display .katex-html, .pst-scrollable-table-container";
  document.querySelectorAll(wide).forEach((each) => watcher.observe(each));
});

// Proofs and hints are printed open. The style sheet leaves the solutions out.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("article details:not([open])");
  folded.forEach((fold) => (fold.open = true));
  addEventListener("afterprint", () => folded.forEach((fold) => (fold.open = false)), { once: true });
});
