/** What `renderPage` put in the page under this name. */
export const embedded = (id: string) => JSON.parse(document.getElementById(id)?.textContent ?? 'null');
