// A lesson as slides. They are the notebook's own cells, so every control stays live.
//
// We read each cell's standard slide type, and only ever change how the cells are displayed.

import { element } from "./html.js";

const FORWARD = ["ArrowRight", "ArrowDown", "PageDown", " "];
const BACK = ["ArrowLeft", "ArrowUp", "PageUp"];
const TEXT_KEYS = ["ArrowLeft", "ArrowRight", " "];
const TEXT_SIZES = [18, 17, 16, 15, 14]; // a slide takes the largest with which it fits
const PADDING = 12; // pixels: if no more of a slide is off the screen, all of its content is on it
const SCROLL = 0.8; // of the screen, so that the last lines read stay in view
const HELP = "→ or Space: next · ←: back · C: code · Esc: leave";
const APPENDIX = /^## Going further$/m;
const NOT_RUN = "This lesson has not been run. Press Esc, and run it.";

export function offerSlides(panel, Widget) {
  function addButton(label, title, firstCell) {
    const node = element("button", { className: "prlib-toolbar-button", title }, label);
    node.onclick = () => present(panel, firstCell());
    const name = `prlib-${label}`;
    const button = new Widget({ node });
    panel.toolbar.insertBefore("spacer", name, button) || panel.toolbar.addItem(name, button);
  }
  addButton("Slides", "Present from the title", () => 0);
  addButton(
    "Slides from here",
    "Present from the selected cell",
    () => panel.content.activeCellIndex,
  );
}

// Each step lists the cells on show. A fragment adds to the step before it, and a slide starts anew.
function stepsOf(notebook) {
  const steps = [];
  for (const cell of notebook.widgets) {
    const type = cell.model.getMetadata("slideshow")?.slide_type;
    if (["skip", "notes"].includes(type) || !cell.model.sharedModel.source.trim()) continue;
    const { slide = 0, cells = [] } = steps.at(-1) ?? {};
    if (["slide", "subslide"].includes(type) || !slide)
      steps.push({ slide: slide + 1, cells: [cell] });
    else if (type === "fragment") steps.push({ slide, cells: [...cells, cell] });
    else cells.push(cell);
  }
  return steps;
}

// A slide shows a figure without the code that draws it, unless the cell is tagged `show-code`.
function onlyDraws(cell) {
  const outputs = cell.model.outputs;
  const draws = Array.from(
    { length: outputs?.length },
    (_, n) => "image/png" in outputs.get(n).data,
  );
  return draws.includes(true) && !cell.model.getMetadata("tags")?.includes("show-code");
}

// The core and the appendix are counted apart, so that a lecturer sees how much of the core is left.
function slideNumber(steps, slide) {
  const opening = steps.find(({ cells }) => APPENDIX.test(cells[0].model.sharedModel.source));
  const all = steps.at(-1).slide;
  const core = opening ? opening.slide - 1 : all;
  return slide <= core ? `${slide} / ${core}` : `Appendix ${slide - core} / ${all - core}`;
}

function present(panel, firstCell) {
  const notebook = panel.content;
  const { node: stage, outerNode: scroller, notebookConfig: config } = notebook;
  const steps = stepsOf(notebook);
  const listeners = new AbortController();
  const listen = (target, type, action) =>
    target.addEventListener(type, action, { capture: true, signal: listeners.signal });
  const collapsed = notebook.widgets.filter((cell) => cell.inputHidden);
  let step, typingIn;

  const counter = element("span", { className: "prlib-counter" });
  const button = (title, label, onclick) => element("button", { title, onclick }, label);
  const bar = element(
    "nav",
    { className: "prlib-slide-bar" },
    element("span", { className: "prlib-help" }, HELP),
    element("span", { className: "prlib-warning" }, NOT_RUN),
    button("Interrupt the kernel", "■ Stop", () =>
      panel.sessionContext.session?.kernel?.interrupt(),
    ),
    button("Previous step", "←", () => go(step - 1)),
    counter,
    button("Next step", "→", forward),
    button("Back to the notebook", "Leave", leave),
  );

  function go(number) {
    step = Math.max(0, Math.min(number, steps.length - 1));
    const { slide, cells } = steps[step];
    const isNewSlide = !cells[0].hasClass("prlib-on-slide");
    if (isNewSlide) fitText(steps.findLast((each) => each.slide === slide).cells);
    show(cells);
    counter.textContent = slideNumber(steps, slide);
    if (isNewSlide) scroller.scrollTop = 0;
    else cells.at(-1).node.scrollIntoView({ block: "nearest" });
    stage.focus();
  }

  function show(cells) {
    for (const cell of notebook.widgets) cell.toggleClass("prlib-on-slide", cells.includes(cell));
    for (const cell of cells) cell.toggleClass("prlib-figure", onlyDraws(cell));
  }

  // The size suits the slide's last step, so that the text stays put while fragments are added.
  function fitText(cells) {
    show(cells);
    for (const pixels of TEXT_SIZES) {
      stage.style.setProperty("--prlib-text", `${pixels}px`);
      if (scroller.scrollHeight <= scroller.clientHeight) return;
    }
  }

  // A slide is longer than the screen once a proof is open, and then we scroll through it first.
  function forward() {
    const before = scroller.scrollTop;
    const hidden = steps[step].cells.at(-1).node.getBoundingClientRect().bottom - bar.offsetTop;
    if (hidden > PADDING) scroller.scrollTop += SCROLL * scroller.clientHeight;
    if (scroller.scrollTop === before) go(step + 1);
  }

  function onKey(event) {
    const { key, shiftKey, target } = event;
    if (shiftKey && ["ArrowLeft", "ArrowRight"].includes(key)) {
      if (target.matches(".noUi-handle")) return; // it moves the slider
    }
    event.stopImmediatePropagation(); // JupyterLab's shortcuts would change the notebook
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "Enter") typingIn = null;
    if (target.matches(":read-write") && ["Home", "End", "c", "C"].includes(key)) return;
    if (target === typingIn && TEXT_KEYS.includes(key)) return;
    if (BACK.includes(key) || (key === " " && shiftKey)) go(step - 1);
    else if (FORWARD.includes(key)) forward();
    else if (key === "Home") go(0);
    else if (key === "End") go(steps.length);
    else if (key === "Escape") leave();
    else if (/^c$/i.test(key)) showCode(!stage.classList.contains("prlib-all-code"));
    else return;
    event.preventDefault();
  }

  // This opens the collapsed cells too, but does not record that in the notebook.
  function showCode(shown) {
    stage.classList.toggle("prlib-all-code", shown);
    for (const cell of collapsed) {
      if (shown) cell.syncCollapse = false;
      cell.inputHidden = !shown;
      if (!shown) cell.syncCollapse = true;
    }
  }

  function setPresenting(presenting) {
    stage.classList.toggle("prlib-slides", presenting);
    stage.popover = presenting ? "manual" : null; // a popover covers the whole of JupyterLab
    // Otherwise JupyterLab lays out only the cells that it believes to be on the screen.
    notebook.notebookConfig = presenting ? { ...config, windowingMode: "none" } : config;
    for (const cell of notebook.widgets) {
      if (cell.model.type === "markdown") cell.rendered = true;
      else cell.node.querySelector(".jp-Cell-inputWrapper")?.toggleAttribute("inert", presenting);
    }
  }

  function leave() {
    listeners.abort();
    replaced.disconnect();
    bar.remove();
    showCode(false);
    setPresenting(false);
    for (const cell of notebook.widgets) cell.removeClass("prlib-on-slide");
    notebook.activeCellIndex = notebook.widgets.indexOf(steps[step].cells[0]);
    notebook.activate();
    requestAnimationFrame(() => notebook.scrollToItem(notebook.activeCellIndex, "start"));
  }

  notebook.mode = "command";
  setPresenting(true);
  stage.append(bar);
  stage.showPopover();
  listen(window, "keydown", onKey);
  // A box for text takes the space bar and the arrows only once something has been typed into it.
  listen(
    stage,
    "input",
    (event) => (typingIn = event.target.matches(":read-write") && event.target),
  );
  listen(stage, "focusout", () => (typingIn = null));
  // A double click would open a cell's editor, and a right click JupyterLab's menu of edits.
  for (const type of ["dblclick", "contextmenu"]) {
    listen(window, type, (event) => event.stopImmediatePropagation());
  }
  const replaced = new MutationObserver(() => show(steps[step].cells)); // the lesson may still be running
  replaced.observe(scroller, { childList: true, subtree: true });
  const reaches = ({ cells }) => notebook.widgets.indexOf(cells.at(-1)) >= firstCell;
  go(steps.some(reaches) ? steps.findIndex(reaches) : steps.length);
}
