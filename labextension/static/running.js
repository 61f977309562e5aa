// A lesson opens with its stored pictures, so it looks as if it had been run.

import { element } from "./html.js";

const RUN_ALL = "notebook:run-all-cells";
const NOT_RUN = "Run this lesson first. Until then its figures are pictures, and no exercise works.";
const SETTLING = 2000; // milliseconds after a run, in which the last figures take their size

// A banner stays above the lesson until the kernel has imported the course.
export function remindToRun(app, panel, Widget) {
  const session = panel.sessionContext;
  const button = element("button", { className: "jp-mod-styled jp-mod-accept" }, "Run the lesson");
  const node = element("div", { className: "prlib-banner", role: "status" }, button, NOT_RUN);
  const banner = new Widget({ node });
  panel.contentHeader.addWidget(banner);

  function setHasRun(hasRun) {
    banner.setHidden(hasRun);
    panel.toggleClass("prlib-not-run", !hasRun);
  }

  // After a reload of the page, the kernel may be the one that has already run the lesson.
  async function askKernel() {
    const user_expressions = { hasRun: "'prlib.explorers' in __import__('sys').modules" };
    const request = { code: "", silent: true, user_expressions };
    const reply = await session.session?.kernel?.requestExecute(request).done;
    if (reply?.content.user_expressions?.hasRun.data?.["text/plain"] === "True") setHasRun(true);
  }

  button.onclick = async () => {
    button.disabled = true;
    try {
      await session.ready;
      app.shell.activateById(panel.id);
      await app.commands.execute(RUN_ALL);
    } finally {
      button.disabled = false;
    }
  };
  session.iopubMessage.connect((_, { header, content }) => {
    const ran = header.msg_type === "execute_input" ? content.code : "";
    if (/^from prlib import .*explorers/m.test(ran)) setHasRun(true);
  });
  session.statusChanged.connect((_, status) => /restarting|dead/.test(status) && setHasRun(false));
  session.kernelChanged.connect(() => {
    setHasRun(false);
    askKernel().catch(() => {}); // a kernel that goes away before it answers has run nothing
  });
  setHasRun(false);
  askKernel().catch(() => {});
}

// Run All jumps to the last cell. We go back, and stay there while the outputs are replaced.
export function keepPlace(app, panel) {
  const notebook = panel.content;
  const scroller = notebook.outerNode;
  const top = (cell) => cell.node.getBoundingClientRect().top - scroller.getBoundingClientRect().top;
  let place = { cell: notebook.widgets[0], top: 1e6 }; // as far down as it goes, which is the start of the page
  let holding = null;

  // The browser reports a scroll only later, so Run All finds the place from before its jump.
  scroller.addEventListener("scroll", () => {
    const cell = notebook.widgets.find((each) => top(each) + each.node.offsetHeight > 0);
    if (cell && !holding) place = { cell, top: top(cell) };
  });

  function goBack() {
    if (!place.cell.isDisposed) scroller.scrollTop += top(place.cell) - place.top;
  }

  function hold(_, { id, result }) {
    if (id !== RUN_ALL || app.shell.currentWidget !== panel) return;
    holding?.abort();
    const { signal } = (holding = new AbortController());
    const release = () => {
      if (holding?.signal !== signal) return;
      holding.abort();
      holding = null;
    };
    for (const type of ["wheel", "pointerdown", "keydown"]) {
      window.addEventListener(type, release, { capture: true, signal });
    }
    result.finally(() => setTimeout(release, SETTLING));
    notebook.activeCellIndex = notebook.widgets.indexOf(place.cell);
    (function everyFrame() {
      if (signal.aborted) return;
      goBack();
      requestAnimationFrame(everyFrame);
    })();
  }
  app.commands.commandExecuted.connect(hold);
  panel.disposed.connect(() => app.commands.commandExecuted.disconnect(hold));
}
