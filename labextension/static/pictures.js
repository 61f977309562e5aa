// An explorer works only while the kernel that made it lives. At any other time we show its last
// picture in its place, and we put that picture into the notebook whenever it is saved.

import { element } from "./html.js";

const WIDGET = "application/vnd.jupyter.widget-view+json";
const KERNEL_IS_GONE = ["restarting", "autorestarting", "terminating", "dead"];
const WAKE = "This is a saved picture. To wake its controls, choose Run ▸ Run All Cells.";

export function keepPictures(panel) {
  const session = panel.sessionContext;
  const screens = new WeakMap(); // for each output that has been live: the element from screen.js
  const orphans = new WeakSet(); // the outputs whose kernel has gone

  function* explorers() {
    for (const cell of panel.content.widgets) {
      for (const [index, { node }] of (cell.outputArea?.widgets ?? []).entries()) {
        const output = cell.outputArea.model.get(index);
        if (output?.metadata.caption && WIDGET in output.data) yield { cell, index, node, output };
      }
    }
  }

  function withLastPicture({ node, output }) {
    const json = output.toJSON();
    if (!screens.has(node)) return json;
    const { png, caption } = screens.get(node).lastPicture();
    const data = { ...json.data, "image/png": asBase64(png) };
    return { ...json, data, metadata: { ...json.metadata, caption } };
  }

  function update() {
    const connected = session.session?.kernel?.connectionStatus === "connected";
    for (const explorer of explorers()) {
      const { node } = explorer;
      const screen = node.querySelector(".prlib-screen");
      if (screen) screens.set(node, screen);
      const awake = connected && screens.has(node) && !orphans.has(node);
      const still = node.querySelector(".prlib-still");
      if (awake) still?.remove();
      else if (!still) node.append(stillPicture(withLastPicture(explorer)));
    }
  }

  function orphanAll() {
    for (const { node } of explorers()) if (screens.has(node)) orphans.add(node);
    update();
  }

  new MutationObserver(update).observe(panel.content.node, { childList: true, subtree: true });
  session.connectionStatusChanged.connect(update);
  session.kernelChanged.connect(orphanAll);
  session.statusChanged.connect((_, status) => KERNEL_IS_GONE.includes(status) && orphanAll());

  // Autosave passes over a notebook that does not count as changed.
  panel.node.addEventListener("prlib-new-picture", () => (panel.context.model.dirty = true));
  panel.context.saveState.connect((_, state) => {
    if (state !== "started") return;
    for (const explorer of explorers()) {
      const { cell, index } = explorer;
      // "silent-change" alters what is saved, and leaves the live widget as it is.
      const outputs = [withLastPicture(explorer)];
      cell.model.sharedModel.updateOutputs(index, index + 1, outputs, "silent-change");
    }
  });
}

function stillPicture({ data, metadata }) {
  const src = `data:image/png;base64,${data["image/png"]}`;
  const caption = metadata.caption.replace(
    /\n\n\*Run the notebook for the controls\.(.*)\*$/,
    "$1",
  );
  return element(
    "div",
    { className: "jp-OutputArea-output prlib-still" },
    element("p", { className: "prlib-wake" }, WAKE),
    element("img", { src, alt: metadata["image/png"].alt }),
    element("p", {}, caption),
  );
}

function asBase64(view) {
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
