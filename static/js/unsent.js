// Has the browser ask before a page is left with typing, or chosen files, that the server lacks.
// Another script can say that a form has more to lose by giving it `data-unsaved`.
// `data-discards` marks a form that is not worth asking about, or a link that is meant to abandon one.
{
  const TYPED = new Set(["text", "textarea", "email", "number", "tel", "url", "date"]);
  const forms = () => [...document.querySelectorAll("form[method=post]:not([data-discards])")];
  const typedIn = (form) => [...form.elements].filter((field) => TYPED.has(field.type) && !field.readOnly);
  const isUnsent = (form) =>
    form.hasAttribute("data-unsaved") ||
    typedIn(form).some((field) => field.value.trim() !== field.defaultValue.trim()) ||
    [...form.elements].some((field) => field.files?.length);
  let excused = [];

  // A form that has come back, refused or as a preview, holds typing that was never saved.
  if (document.currentScript.hasAttribute("data-came-back")) {
    for (const form of forms()) form.toggleAttribute("data-unsaved", isUnsent(form) || typedIn(form).some((field) => field.value));
  }

  addEventListener("submit", (event) => (excused = [event.target]));
  addEventListener("click", (event) => {
    if (event.target.closest("a[data-discards]")) excused = forms();
  });
  for (const name of ["input", "pageshow"]) addEventListener(name, () => (excused = []));
  addEventListener("beforeunload", (event) => {
    if (document.querySelector("#idle-warning[open]")) return; // nothing may hold up signing out
    if (forms().some((form) => !excused.includes(form) && isUnsent(form))) event.preventDefault();
  });
}
