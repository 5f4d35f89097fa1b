// On a narrow screen the ring's cell may lie beyond the edge of its table.
const cell = document.querySelector(".scroll mark.own");
if (cell) {
  const frame = cell.closest(".scroll");
  frame.scrollLeft = cell.getBoundingClientRect().right - frame.getBoundingClientRect().right + 24;
}
