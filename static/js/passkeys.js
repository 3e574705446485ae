// Shows a passkey failure on the page. allauth's scripts would report it only to the browser's console.
document.addEventListener("allauth.error", (event) => {
  event.preventDefault();
  document.getElementById("passkey-failed").hidden = false;
});
