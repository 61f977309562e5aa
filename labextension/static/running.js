// A lesson opens with its stored pictures, so it looks as if it had been run.

import { element } from "./html.js";

const RUN_ALL = "notebook:run-all-cells";
const RESTART_AND_RUN_ALL = "notebook:restart-run-all";
const NOT_RUN =
  "Run this lesson first. Until then its figures are pictures, and no exercise works.";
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

// Run All jumps to the last cell. We go back, and stay there while the outputs are replaced,
// unless the reader moves on. If the run stops at an error, we go there.
export function keepPlace(app, panel) {
  const notebook = panel.content;
  const scroller = notebook.outerNode;
  const top = (cell) =>
    cell.node.getBoundingClientRect().top - scroller.getBoundingClientRect().top;
  let place, holding;

  // Run All starts with a click or a key, so that is when we note the first cell on the screen.
  function notePlace() {
    holding?.abort();
    const cell = notebook.widgets.find((each) => top(each) + each.node.offsetHeight > 0);
    place = panel.isVisible && cell && { cell, top: top(cell) };
  }

  function hold(run) {
    const thisHold = (holding = new AbortController());
    run.finally(() => {
      setTimeout(() => thisHold.abort(), SETTLING);
      const failed = notebook.widgets.findIndex(endedInAnError);
      if (failed < 0 || notebook.hasClass("prlib-slides")) return;
      thisHold.abort();
      notebook.activeCellIndex = failed;
      notebook.scrollToItem(failed, "start");
    });
    notebook.activeCellIndex = notebook.widgets.indexOf(place.cell);
    (function goBack() {
      if (thisHold.signal.aborted) return;
      scroller.scrollTop += top(place.cell) - place.top;
      requestAnimationFrame(goBack);
    })();
  }

  function onCommand(_, { id, result }) {
    if (app.shell.currentWidget !== panel || !place) return;
    if (id === RUN_ALL) hold(result);
    if (id !== RESTART_AND_RUN_ALL) return;
    // This command first asks a question, and the click that answers it would end a hold.
    const { statusChanged } = panel.sessionContext;
    const onStatus = (_, status) => status === "restarting" && hold(result);
    statusChanged.connect(onStatus);
    result.finally(() => statusChanged.disconnect(onStatus));
  }

  const listeners = new AbortController();
  const options = { capture: true, passive: true, signal: listeners.signal };
  window.addEventListener("pointerdown", notePlace, options);
  window.addEventListener("keydown", notePlace, options);
  window.addEventListener("wheel", () => holding?.abort(), options);
  app.commands.commandExecuted.connect(onCommand);
  panel.disposed.connect(() => {
    listeners.abort();
    holding?.abort();
    app.commands.commandExecuted.disconnect(onCommand);
  });
}

function endedInAnError(cell) {
  return cell.model.outputs?.toJSON().some((output) => output.output_type === "error");
}
