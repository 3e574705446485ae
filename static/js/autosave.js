// Saves a part of a draft as it is typed. Without this, the form's own button does the same.
// Each field's `defaultValue` follows what the server holds, and `data-unsaved` is for unsent.js.
"use strict";

(() => {
  const PAUSE_MS = 1500;
  const RETRY_MS = 10000;
  const LINK_WAIT_MS = 4000;
  const KEEPALIVE_BYTES = 60000; // browsers refuse to carry more than 64 KiB past a page's end

  const revision = document.querySelector("input[name=revision]");
  const { form } = revision;
  const status = document.getElementById("autosave");
  const typedFields = () => [...form.elements].filter((field) => ["text", "textarea", "select-one"].includes(field.type));

  let timer;
  let saving = Promise.resolve();
  let edited = false;
  let submitting = false;

  // Hold messages back during a click: one that changes size moves the button, and the click is lost.
  let released = Promise.resolve();
  addEventListener("pointerdown", () => {
    released = new Promise((resolve) => {
      for (const end of ["pointerup", "pointercancel", "keydown"]) addEventListener(end, () => setTimeout(resolve), { once: true });
    });
  });

  async function report(isProblem, ...words) {
    await released;
    status.replaceChildren(...words);
    status.className = isProblem ? "autosave banner banner-error" : "autosave hint";
  }

  function reportRefused([first, ...others]) {
    const link = Object.assign(document.createElement("a"), { href: `#${first.id}`, textContent: first.label });
    const more = others.length ? `, and ${others.length} more marked in red` : "";
    const kept = first.kept && first.kept.length < 30 ? ` Until then it stays at ${first.kept}.` : "";
    report(true, "Not saved: ", link, `${more}. ${first.problem}${kept} Everything else is saved.`);
  }

  async function showParts(reply) {
    await released;
    for (const [id, html] of Object.entries(reply.parts)) {
      const part = document.getElementById(id);
      if (part && part.drawn !== html) part.innerHTML = part.drawn = html; // redrawing would drop the focus
    }
    form.dispatchEvent(new CustomEvent("saved", { detail: reply }));
  }

  // A hidden twin tells the server what this page last knew, so that a colleague's changes can be merged.
  function noteAsSaved(field, text) {
    if (field.defaultValue !== text) field.defaultValue = text;
    form.elements[`initial-${field.name}`]?.setAttribute("value", text);
  }

  function settle(field, sent, refusal) {
    const typed = field.value;
    noteAsSaved(field, refusal ? refusal.kept : sent);
    if (field.value !== typed) field.value = typed; // an untouched field follows its default
    if (typed !== sent) return;
    field.ariaInvalid = refusal ? "true" : null;
    field.title = refusal?.problem ?? "";
  }

  function send(body) {
    body.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
    return fetch(location.href, {
      method: "POST",
      body,
      headers: { "X-Autosave": "1" },
      redirect: "manual",
      keepalive: body.toString().length < KEEPALIVE_BYTES,
    });
  }

  // Signing in again, in another tab, changes the token that this page was given.
  async function renewToken() {
    const html = await (await fetch(location.href)).text();
    const token = new DOMParser().parseFromString(html, "text/html").querySelector("[name=csrfmiddlewaretoken]");
    form.elements.csrfmiddlewaretoken.value = token.value;
  }

  async function save() {
    if (!edited || submitting) return;
    edited = false;
    const body = new URLSearchParams(new FormData(form));
    const sent = typedFields().map((field) => [field, field.value]);
    try {
      let response = await send(body);
      if (response.status === 403) response = await renewToken().then(() => send(body));
      if (response.type === "opaqueredirect") {
        report(true, "Not saved: your sign-in has expired. Press the save button and sign in. What you have typed will be kept.");
        return;
      }
      const reply = await response.json();
      if (response.status === 422) {
        report(true, `Not saved. ${reply.problem}`);
      } else {
        const refused = Object.values(reply.refused);
        revision.value = reply.revision;
        for (const [field, text] of sent) settle(field, text, reply.refused[field.name]);
        // A cost that follows its volume, or a colleague's rate, must be shown, or the next save would type over it.
        for (const [field, text] of sent) {
          if (field.name in reply.worked && field.value === text) noteAsSaved(field, (field.value = reply.worked[field.name]));
        }
        form.toggleAttribute("data-unsaved", edited || refused.length > 0);
        if (refused.length) reportRefused(refused);
        else report(false, `Saved at ${new Date().toLocaleTimeString("en-GB", { timeStyle: "short", timeZone: "Europe/London" })}.`);
      }
      showParts(reply);
    } catch {
      report(true, "Not saved: the service could not be reached. We will keep trying.");
      saveAfter(RETRY_MS);
    }
  }

  // One save at a time, since each needs the revision that the last one made.
  const saveNow = () => (saving = saving.then(save));

  function saveAfter(delay) {
    edited = true;
    form.toggleAttribute("data-unsaved", true);
    clearTimeout(timer);
    timer = setTimeout(saveNow, delay);
  }

  form.addEventListener("input", () => saveAfter(PAUSE_MS));
  form.addEventListener("change", saveNow);
  document.addEventListener("visibilitychange", saveNow);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (submitting) return;
    submitting = true;
    const { name, value } = event.submitter ?? {};
    saving.then(() => {
      const pressed = Object.assign(document.createElement("input"), { type: "hidden", name, value });
      if (name) form.append(pressed); // `submit` does not send the button that was pressed
      form.submit();
      pressed.remove();
    });
  });
  // A link waits for the last save, so the next page shows it, and nobody is asked about it needlessly.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not([href^='#'], [target], [download])");
    const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!link || opensElsewhere || event.defaultPrevented || !form.hasAttribute("data-unsaved")) return;
    event.preventDefault();
    const patience = new Promise((resolve) => setTimeout(resolve, LINK_WAIT_MS));
    Promise.race([saveNow(), patience]).then(() => location.assign(link.href));
  });
  addEventListener("pageshow", () => (submitting = false));
  report(false, "Your answers are saved as you type.");
  // The button saves all or nothing, so a page that it sent back may hold good answers too.
  if (form.querySelector("[aria-invalid=true]")) saveAfter(0);
})();
