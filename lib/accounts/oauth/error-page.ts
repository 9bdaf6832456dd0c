const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** Shown in place of a redirect when the client or its return address cannot be trusted. */
export function errorPage(error: string, description: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="/icon.svg">
<title>Cannot connect · Mnemosyne</title>
<style>html{color-scheme:light dark}main{font:15px/1.5 system-ui,sans-serif;max-width:26rem;margin:10vh auto;padding:0 1rem;overflow-wrap:anywhere}h1{font-size:1.2rem}</style>
<main><h1>This client cannot be connected</h1>
<p>Nothing was shared with it. Start again from the client; if that fails too, remove this server from it and add it again.</p>
<p><code>${escapeHtml(error)}</code>: ${escapeHtml(description)}</p></main></html>`;
}
