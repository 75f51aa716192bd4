// Shown in place of the panel where its bundle has not been built.
customElements.define(
  "rs485-panel",
  class extends HTMLElement {
    connectedCallback() {
      const { texts, releases } = this.panel.config;
      const [menu, text, link] = ["button", "p", "a"].map((tag) => document.createElement(tag));
      menu.textContent = "☰";
      menu.hidden = !this.narrow;
      menu.onclick = () =>
        this.dispatchEvent(new Event("hass-toggle-menu", { bubbles: true, composed: true }));
      text.textContent = texts[this.hass.language] ?? texts.en;
      link.textContent = link.href = releases;
      link.style.color = "inherit";
      this.style.cssText = "display: block; max-width: 40em; padding: 24px; overflow-wrap: anywhere";
      this.replaceChildren(menu, text, releases ? link : "");
    }
  },
);
