// A claim's working screen: turns pages in place, shows a finding's effect as it is typed, and adds keys.
{
  const draft = document.getElementById("draft");
  const effect = document.getElementById("effect");
  const news = document.getElementById("screen-news");
  const useKeys = document.getElementById("use-keys");
  let turning, trying, pause;

  // Replaces everything that follows the address. The open form is left alone.
  async function turnTo(address) {
    turning?.abort();
    turning = new AbortController();
    let fresh;
    try {
      const reply = await fetch(address, { redirect: "manual", signal: turning.signal });
      if (reply.ok) fresh = new DOMParser().parseFromString(await reply.text(), "text/html");
    } catch (error) {
      if (error.name === "AbortError") return;
    }
    const viewer = document.getElementById("viewer");
    if (!fresh) {
      if (!draft?.hasAttribute("data-unsaved")) return location.assign(address);
      news.className = "banner banner-error";
      news.textContent = "That page could not be fetched. Your words are not saved yet: copy them before you reload.";
      return news.scrollIntoView({ block: "nearest" });
    }
    const focused = document.activeElement.id;
    for (const old of document.querySelectorAll("[data-follows]")) {
      old.replaceChildren(...(fresh.getElementById(old.id)?.childNodes ?? []));
    }
    history.replaceState(null, "", address.replace("#viewer", ""));
    viewer.scrollTop = 0;
    if (getComputedStyle(viewer).position !== "sticky") viewer.scrollIntoView();
    if (document.activeElement === document.body) {
      (document.getElementById(focused) ?? viewer).focus({ preventScroll: true });
    }
    news.className = "visually-hidden";
    news.textContent = [...viewer.querySelectorAll("h2, nav strong")].map((each) => each.textContent).join(", ");
  }

  function search() {
    const query = new URLSearchParams(location.search);
    query.delete("file");
    query.delete("page");
    query.set("find", document.getElementById("find").value);
    turnTo(`?${query}`);
  }

  async function showEffect() {
    const body = new URLSearchParams(new FormData(draft));
    if (!body.get("subject") || !body.get("verdict")) return;
    body.set("try", "live");
    trying = new AbortController();
    try {
      const reply = await fetch(location.href, { method: "POST", body, redirect: "manual", signal: trying.signal });
      if (reply.ok) effect.innerHTML = await reply.text();
      effect.firstElementChild?.removeAttribute("role"); // or it would be announced twice
    } catch {
      // Overtaken, or the network is down. The button still shows the effect.
    }
  }

  document.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    const control = event.target.closest("a, button");
    const address = control?.getAttribute("href") ?? control?.getAttribute("formaction");
    if (control?.id === "search") search();
    else if (address?.startsWith("?") && address.endsWith("#viewer")) turnTo(address);
    else return;
    event.preventDefault();
  });

  draft?.addEventListener("input", (event) => {
    draft.toggleAttribute("data-unsaved", true); // unsent.js asks before the page is left
    if (!effect || event.target.name === "reason") return;
    // The effect of other terms must not stay on show.
    trying?.abort();
    effect.replaceChildren();
    clearTimeout(pause);
    pause = setTimeout(showEffect, 400);
  });

  const KEYS = { n: "next-claim", p: "previous-claim", j: "next-file", k: "previous-file", ".": "next-page", ",": "previous-page" };
  document.addEventListener("keydown", (event) => {
    if (event.target.id === "find" && event.key === "Enter") {
      event.preventDefault();
      return search();
    }
    const isTyping = event.target !== useKeys && event.target.closest("input, textarea, select, dialog");
    if (!useKeys.checked || isTyping || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    const id = KEYS[event.key.toLowerCase()];
    if (id) document.getElementById(id)?.click();
  });
  // Single keys must be possible to turn off (WCAG 2.1.4).
  useKeys.checked = !localStorage.getItem("keys-off");
  useKeys.addEventListener("change", () => (useKeys.checked ? localStorage.removeItem("keys-off") : localStorage.setItem("keys-off", "1")));
  useKeys.closest("p").hidden = false;
}
