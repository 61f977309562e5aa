// The other half of formulas.py. It reads one formula a line, and answers each with a line of JSON.

const katex = require(process.argv[2]);

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { tex, displayMode } = JSON.parse(line);
  try {
    console.log(JSON.stringify({ html: katex.renderToString(tex, { displayMode }) }));
  } catch (error) {
    console.log(JSON.stringify({ error: error.message }));
  }
});
