// The browser's half of run_button.py.

function render({ model, el }) {
  el.innerHTML = `<button class="jupyter-widgets jupyter-button widget-button prlib-run"
    style="width: auto"></button> <progress></progress>`;
  const [button, bar] = el.children;
  let pressedAfter = null; // the number of runs that had ended at the last press

  function show() {
    const running = model.get("done") !== null || pressedAfter === model.get("runs");
    button.textContent = running ? "Running…" : model.get("label");
    button.disabled = running;
    bar.style.visibility = running ? "visible" : "hidden";
    bar.value = model.get("done") ?? 0;
  }
  button.onclick = () => {
    pressedAfter = model.get("runs");
    model.send({ runs: pressedAfter });
    show();
  };
  model.on("change:done", show);
  model.on("change:runs", show);
  show();
}

export default { render };
