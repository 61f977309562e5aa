// The course's JupyterLab extension. Installing prlib copies this folder to where JupyterLab looks.
//
//   pictures.js   an explorer that has no kernel shows its last picture
//   running.js    a lesson says that it has to be run, and Run All keeps the reader's place
//   slides.js     a lesson as slides
//
// JupyterLab loads an extension as a webpack "container", which is an object with the methods
// `init` and `get`. We write those two out, so that there is nothing to build with Node.js.
{
  const here = document.currentScript.src;
  const load = (name) => import(new URL(name, here));
  let sharedLibraries;

  async function makePlugin() {
    const [lumino] = Object.values(sharedLibraries["@lumino/widgets"]);
    const { Widget } = (await lumino.get())();
    const [{ keepPictures }, { remindToRun, keepPlace }, { offerSlides }] = await Promise.all(
      ["pictures.js", "running.js", "slides.js"].map(load),
    );
    const style = { rel: "stylesheet", href: new URL("style.css", here) };
    document.head.append(Object.assign(document.createElement("link"), style));

    async function extend(app, panel) {
      keepPictures(panel);
      await panel.context.ready;
      if (!isLesson(panel.content.model)) return;
      remindToRun(app, panel, Widget);
      keepPlace(app, panel);
      offerSlides(panel, Widget);
    }
    function activate(app) {
      const createNew = (panel) => void extend(app, panel);
      app.docRegistry.addWidgetExtension("Notebook", { createNew });
    }
    return { id: "prlib:lessons", autoStart: true, activate };
  }

  // This also holds for a student's renamed copy, and for the lessons of earlier releases.
  function isLesson(notebook) {
    const cells = [...notebook.cells].map((cell) => cell.sharedModel);
    const usesCourse = (cell) => /^(from|import) prlib\b/m.test(cell.source);
    return (
      cells.some((cell) => cell.getMetadata("slideshow")?.slide_type) && cells.some(usesCourse)
    );
  }

  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB.prlib = {
    init: (libraries) => void (sharedLibraries = libraries),
    get: () => makePlugin().then((plugin) => () => ({ __esModule: true, default: plugin })),
  };
}
