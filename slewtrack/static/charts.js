// Draws each <div data-figure="ID"> from the JSON in the script element of that id.
// Colours arrive as "var(--name)", so a chart follows the stylesheet into light and dark.
(() => {
  const config = { displayModeBar: false, showSendToCloud: false, displaylogo: false };

  function draw() {
    const style = getComputedStyle(document.body);
    const colour = (_key, value) => {
      const name = typeof value === "string" && /^var\((--[\w-]+)\)$/.exec(value);
      return (name && style.getPropertyValue(name[1]).trim()) || value;
    };
    for (const chart of document.querySelectorAll("[data-figure]")) {
      const { data, layout } = JSON.parse(document.getElementById(chart.dataset.figure).textContent, colour);
      layout.font = { ...layout.font, family: style.fontFamily };
      if (layout.height) chart.style.height = `${layout.height}px`;
      Plotly.newPlot(chart, data, layout, config);
    }
  }

  draw();
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
  // Plotly's own resizing leaves a legend that took several rows lying over the plot.
  let width = innerWidth;
  let pause;
  addEventListener("resize", () => {
    if (innerWidth === width) return; // a phone's address bar changes the height at every scroll
    width = innerWidth;
    clearTimeout(pause);
    pause = setTimeout(draw, 100);
  });
})();
