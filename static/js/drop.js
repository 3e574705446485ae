// Lets files be dropped anywhere on the page. They join those chosen in its file input.
"use strict";

(() => {
  const input = document.querySelector("input[type=file]");
  const zone = input.closest(".tbxforms-form-group");
  const status = Object.assign(document.createElement("p"), { className: "hint", role: "status" });
  zone.classList.add("drop-zone");
  zone.append(status);

  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const isSame = (one, other) => ["name", "size", "lastModified"].every((key) => one[key] === other[key]);

  function showChosen() {
    const names = [...input.files].map((file) => file.name);
    status.textContent = names.length ? `Ready to upload: ${names.join(", ")}` : "Or drop files on this page.";
  }

  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    zone.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    zone.classList.remove("dropping");
    // A folder arrives looking like a file, and would make the whole upload fail.
    if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
      status.textContent = "Nothing was added. Drop the files in the folder, or a ZIP of it.";
      return;
    }
    const chosen = new DataTransfer();
    for (const file of [...input.files, ...event.dataTransfer.files]) {
      if (![...chosen.files].some((each) => isSame(each, file))) chosen.items.add(file);
    }
    input.files = chosen.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
  input.addEventListener("change", showChosen);
  showChosen();
})();
