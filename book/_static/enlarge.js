// A tap, or Enter, shows a figure at a size that can be read. Another tap, or Escape, closes it.
addEventListener("DOMContentLoaded", () => {
  const dialog = document.body.appendChild(document.createElement("dialog"));
  dialog.className = "klepto-enlarged";
  dialog.addEventListener("click", () => dialog.close());
  for (const image of document.querySelectorAll(".cell_output > img, .cell_output > a > img")) {
    const enlarge = (event) => {
      event.preventDefault();
      const close = Object.assign(document.createElement("button"), { textContent: "Close" });
      dialog.replaceChildren(close, Object.assign(new Image(), { src: image.src, alt: image.alt }));
      dialog.showModal();
    };
    const control = image.closest("a") ?? Object.assign(image, { tabIndex: 0 });
    control.title = "Enlarge";
    control.addEventListener("click", enlarge);
    control.addEventListener("keydown", (event) => event.key === "Enter" && enlarge(event));
  }
});
