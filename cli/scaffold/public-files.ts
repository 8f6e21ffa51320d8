export const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
  <rect width="32" height="32" rx="8" fill="#0f766e"/>
  <path d="M7 21l6-10 6 10 6-10" fill="none" stroke="#fff" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"/>
</svg>
`

/** It styles forms too, since a form is what most apps add first. */
export const STYLESHEET = `:root {
  color-scheme: light dark;
  --page: #f8faf9;
  --surface: #fff;
  --text: #17211f;
  --muted: #566461;
  --line: #dae2df;
  --accent: #0f766e;
  --error: #b42318;
}

@media (prefers-color-scheme: dark) {
  :root {
    --page: #101615;
    --surface: #18211f;
    --text: #e7eeec;
    --muted: #9daca8;
    --line: #2c3936;
    --accent: #5fd4c4;
    --error: #ff9c92;
  }
}

* {
  box-sizing: border-box;
}

body {
  display: flex;
  flex-direction: column;
  max-width: 50rem;
  min-height: 100dvh;
  margin: 0 auto;
  padding: 0 1.25rem;
  background: var(--page);
  color: var(--text);
  font: 1.0625rem/1.6 system-ui, sans-serif;
  overflow-wrap: anywhere;
}

header,
nav,
.brand {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 0.5rem 1.25rem;
}

header {
  justify-content: space-between;
  padding: 1.25rem 0;
  border-bottom: 1px solid var(--line);
}

header a {
  color: inherit;
  text-decoration: none;
}

nav a:hover {
  color: var(--accent);
}

.brand {
  gap: 0.625rem;
  font-weight: 700;
}

main {
  flex: 1;
  padding: clamp(2rem, 8vw, 4rem) 0;
}

footer {
  padding: 1.25rem 0;
  color: var(--muted);
  font-size: 0.875rem;
}

h1 {
  margin: 0 0 1rem;
  font-size: clamp(2rem, 7vw, 3rem);
  line-height: 1.1;
  letter-spacing: -0.02em;
}

a {
  color: var(--accent);
  text-underline-offset: 0.2em;
}

code {
  font: 0.875em ui-monospace, monospace;
}

.lead {
  margin: 0 0 2rem;
  color: var(--muted);
  font-size: 1.1875rem;
}

.status {
  margin: 0 0 0.5rem;
  color: var(--accent);
  font-weight: 700;
}

.cards {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(18rem, 100%), 1fr));
  gap: 1rem;
}

article {
  display: grid;
  align-content: start;
  gap: 0.375rem;
  padding: 1.25rem;
  border: 1px solid var(--line);
  border-radius: 0.75rem;
  background: var(--surface);
}

article > * {
  margin: 0;
}

article h2 {
  font-size: 1.0625rem;
}

article p {
  color: var(--muted);
}

form {
  display: grid;
  gap: 1rem;
  margin-bottom: 2rem;
}

label {
  font-weight: 600;
}

input:not([type='checkbox'], [type='radio']),
select,
textarea {
  display: block;
  width: 100%;
  padding: 0.5rem 0.75rem;
  border: 1px solid var(--muted);
  border-radius: 0.5rem;
  background: var(--surface);
  color: inherit;
  font: inherit;
  font-weight: 400;
}

button {
  justify-self: start;
  padding: 0.5rem 1.25rem;
  border: 0;
  border-radius: 0.5rem;
  background: var(--accent);
  color: var(--page);
  font: inherit;
  font-weight: 600;
  cursor: pointer;
}

.error {
  color: var(--error);
  font-weight: 400;
}
`
