// Keeps #live up to date. The server sends the page again only when it has changed.
{
  const SECONDS = 3;
  const live = document.getElementById("live");
  const news = document.getElementById("live-news");
  const headline = () => live.querySelector("[data-headline]")?.textContent.trim() ?? "";
  // Ignore a submit just after the form changes, so that a click cannot land on a different motion.
  let changedAt = -Infinity;
  live.addEventListener("submit", (event) => {
    if (performance.now() - changedAt < 700) event.preventDefault();
  });

  function show(fresh) {
    const before = headline();
    const subject = live.querySelector("form")?.outerHTML.replace(/value="\w{64}"/, "");
    const focused = live.contains(document.activeElement) && document.activeElement.textContent;
    live.replaceChildren(...fresh.childNodes);
    live.dataset.version = fresh.dataset.version;
    if (live.querySelector("form")?.outerHTML.replace(/value="\w{64}"/, "") !== subject) {
      changedAt = performance.now();
    } else if (focused) {
      [...live.querySelectorAll("a, button")].find((each) => each.textContent === focused)?.focus();
    }
    if (headline() !== before) news.textContent = headline();
  }

  async function look() {
    try {
      const headers = { "P232-Following": live.dataset.version };
      const reply = await fetch(location.href, { headers, redirect: "manual" });
      // The user is signed out or has lost access, and a reload shows them which.
      if (reply.type === "opaqueredirect" || [403, 404].includes(reply.status)) return location.reload();
      if (reply.status === 200) {
        show(new DOMParser().parseFromString(await reply.text(), "text/html").getElementById("live"));
      }
    } catch {
      // The network is down: try again.
    }
    setTimeout(look, SECONDS * 1000);
  }

  setTimeout(look, SECONDS * 1000);
}
