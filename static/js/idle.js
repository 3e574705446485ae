// Warns before an idle person is signed out. The server keeps the time, as other tabs share it.
{
  const WARNING_SECONDS = 120;
  const dialog = document.getElementById("idle-warning");
  const { url, signInUrl, minutes, csrfToken } = dialog.dataset;
  let timer = setTimeout(ask, Math.min(minutes * 60 - WARNING_SECONDS - 30, 3600) * 1000);
  let lastTold = Date.now();
  let typedIn;

  async function ask(method = "GET") {
    let left;
    try {
      const reply = await fetch(url, { method, headers: { "X-CSRFToken": csrfToken } });
      left = (await reply.json()).seconds_left;
    } catch {
      // The network is down: leave the page, and whatever is typed in it, alone.
    }
    if (left === 0) {
      if (!dialog.open) dialog.showModal(); // while it is open, unsent.js asks nothing
      await handOverTyping();
      location.assign(`${signInUrl}?next=${encodeURIComponent(location.pathname)}`);
    } else if (left <= WARNING_SECONDS) {
      if (!dialog.open) dialog.showModal();
    } else if (left && dialog.open) {
      dialog.close();
    }
    const wait = left > WARNING_SECONDS ? left - WARNING_SECONDS : 10;
    clearTimeout(timer);
    timer = setTimeout(ask, Math.min(wait, 3600) * 1000);
  }

  // Posts the unsaved form after the session has ended. A claim's pages keep it until the next sign-in.
  async function handOverTyping() {
    if (typedIn?.method !== "post") return;
    const body = new URLSearchParams(new FormData(typedIn));
    body.delete("password");
    await fetch(location.href, { method: "POST", body, redirect: "manual" }).catch(() => {});
  }

  dialog.addEventListener("close", () => ask("POST"));
  // Typing a long statement is activity too.
  document.addEventListener("input", (event) => {
    typedIn = event.target.form;
    if (Date.now() - lastTold > 60_000) {
      lastTold = Date.now();
      ask("POST");
    }
  });
}
