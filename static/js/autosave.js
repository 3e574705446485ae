// Saves a part of a draft as it is typed. Without this, the form's own button does the same.
"use strict";

(() => {
  const PAUSE_MS = 1500;
  const RETRY_MS = 10000;
  const KEEPALIVE_BYTES = 60000; // browsers refuse to carry more than 64 KiB past a page's end

  const revision = document.querySelector("input[name=revision]");
  const { form } = revision;
  const status = document.getElementById("autosave");
  const fields = () => new URLSearchParams(new FormData(form));

  let timer;
  let saving = Promise.resolve();
  let edited = false;
  let failed = false;
  let submitting = false;

  // Hold messages back during a click: one that changes size moves the button, and the click is lost.
  let released = Promise.resolve();
  addEventListener("pointerdown", () => {
    released = new Promise((resolve) => {
      for (const end of ["pointerup", "pointercancel", "keydown"]) addEventListener(end, () => setTimeout(resolve), { once: true });
    });
  });

  async function report(text, problem) {
    failed = problem;
    await released;
    status.textContent = text;
    status.className = problem ? "autosave banner banner-error" : "autosave hint";
  }

  async function showParts(reply) {
    await released;
    for (const [id, html] of Object.entries(reply.parts)) document.getElementById(id).innerHTML = html;
    form.dispatchEvent(new CustomEvent("saved", { detail: reply }));
  }

  function send() {
    const body = fields();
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
    try {
      let response = await send();
      if (response.status === 403) response = await renewToken().then(send);
      if (response.type === "opaqueredirect") {
        report("Not saved: your sign-in has expired. Press the save button and sign in. What you have typed will be kept.", true);
        return;
      }
      const reply = await response.json();
      if (response.status === 422) {
        report(`Not saved. ${reply.problem}`, true);
      } else {
        revision.value = reply.revision;
        report(`Saved at ${new Date().toLocaleTimeString("en-GB", { timeStyle: "short", timeZone: "Europe/London" })}.`, false);
      }
      showParts(reply);
    } catch {
      report("Not saved: the service could not be reached. We will keep trying.", true);
      saveAfter(RETRY_MS);
    }
  }

  // One save at a time, since each needs the revision that the last one made.
  function saveNow() {
    saving = saving.then(save);
  }

  function saveAfter(delay) {
    edited = true;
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
    saving.then(() => form.submit());
  });
  addEventListener("pageshow", () => (submitting = false));
  addEventListener("beforeunload", (event) => {
    if (failed && !submitting) event.preventDefault();
  });
  report("Your answers are saved as you type.", false);
})();
