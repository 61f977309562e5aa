// The browser's half of upload.py. The button is never disabled, whatever becomes of a file.

function render({ model, el }) {
  el.innerHTML = `<button class="jupyter-widgets jupyter-button widget-upload"
    style="width: calc(100% - 4px)">Upload</button><input type="file" hidden>`;
  const [button, chooser] = el.children;
  let file, id;

  button.onclick = () => chooser.click();
  chooser.onchange = () => {
    if (!chooser.files.length) return;
    [file, id] = [chooser.files[0], Math.random()];
    chooser.value = ""; // so that the same file can be chosen again
    button.textContent = "Upload (waiting for Python)";
    model.send({ id, name: file.name, size: file.size });
  };

  async function answer(request) {
    if (request.id !== id) return; // it concerns an earlier file, or another view of this button
    if (request.finished) {
      button.textContent = "Upload";
      return;
    }
    button.textContent = `Upload (${Math.round(100 * Math.min(request.stop / file.size, 1))}%)`;
    try {
      const piece = await file.slice(request.start, request.stop).arrayBuffer();
      if (piece.byteLength === 0) throw new Error("the file has shrunk");
      model.send({ id: request.id }, undefined, [piece]);
    } catch {
      model.send({ id: request.id, unreadable: true });
    }
  }
  model.on("msg:custom", answer);
  return () => model.off("msg:custom", answer);
}

export default { render };
