// The server draws each view. This script asks for the token, follows the feed, and says when the feed is lost.

const SILENCE_MS = 8000; // The server sends something at least every 2 s.
const RETRY_MS = 1500;

const [view, link, trouble, login, tokenField, refusal, forget, allRuns, spoken] =
  ['view', 'link', 'trouble', 'login', 'token', 'refusal', 'forget', 'all', 'spoken'].map(id => document.getElementById(id));

// The feed is the only source of markup, and the server has escaped all users' text in it.
const policy = window.trustedTypes?.createPolicy('feed', { createHTML: markup => markup });

let token = withStorage(storage => storage.getItem('token'));
let following = new AbortController();

// A browser may forbid storage. The token then lasts until the page is reloaded.
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

// Changes only what differs, so that focus and selected text outlive an update.
function patch(old, fresh) {
  const wanted = [...fresh.childNodes];
  wanted.forEach((node, place) => {
    const present = old.childNodes[place];
    if (!present) {
      old.append(node);
    } else if (present.nodeName !== node.nodeName) {
      present.replaceWith(node);
    } else if (node.nodeType !== Node.ELEMENT_NODE) {
      setText(present, node.textContent);
    } else if (!present.isEqualNode(node)) {
      present.getAttributeNames().filter(name => !node.hasAttribute(name)).forEach(name => present.removeAttribute(name));
      node.getAttributeNames().forEach(name => present.setAttribute(name, node.getAttribute(name)));
      patch(present, node);
    }
  });
  [...old.childNodes].slice(wanted.length).forEach(node => node.remove());
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function showLink(word, tone, problem = '') {
  setText(link, word);
  setText(trouble, problem);
  link.className = `badge ${tone}`;
  trouble.hidden = !problem;
  view.classList.toggle('stale', Boolean(problem));
}

function show(frame) {
  if (frame.html) {
    const template = document.createElement('template');
    template.innerHTML = policy?.createHTML(frame.html) ?? frame.html;
    const focused = document.activeElement.getAttribute('href');
    patch(view, template.content);
    // Runs change places in the list as they end, and the focus goes with its run.
    [...view.querySelectorAll('a')].find(anchor => anchor.getAttribute('href') === focused)?.focus({ preventScroll: true });
  }
  document.title = `${frame.title} · RnS`;
  setText(spoken, frame.title);
  showLink(frame.last ? 'Finished' : 'Live', frame.last ? 'neutral' : 'selected');
}

function askForToken(reason) {
  following.abort();
  token = null;
  withStorage(storage => storage.removeItem('token'));
  view.replaceChildren();
  document.title = 'RnS';
  showLink('Locked', 'stopped');
  setText(refusal, reason);
  login.hidden = false;
  forget.hidden = true;
  tokenField.focus();
}

// EventSource cannot send a header, and the token must stay out of URLs.
async function* frames(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', chunk; !(chunk = await reader.read()).done;) {
    const events = (rest + chunk.value).split('\n\n');
    rest = events.pop();
    yield* events.map(event => JSON.parse(event.slice('data:'.length)));
  }
}

// Follows one connection. Returns why it is worth trying again, or null if it is not.
async function listen(url, left, heard) {
  const silence = new AbortController();
  const wait = () => setTimeout(() => silence.abort(), SILENCE_MS);
  let watchdog = wait();
  try {
    const response = await fetch(url, { headers: token ? { Authorization: `Bearer ${token}` } : {}, signal: AbortSignal.any([left, silence.signal]) });
    if (response.status === 401) {
      askForToken(token ? 'The server refused that token.' : '');
      return null;
    }
    if (!response.ok) {
      const { detail } = await response.json();
      if (response.status >= 500) return detail;
      view.replaceChildren();
      showLink('Not found', 'stopped', detail);
      return null;
    }
    for await (const frame of frames(response)) {
      clearTimeout(watchdog);
      watchdog = wait();
      heard(frame);
      if (frame.last) return null;
    }
  } catch {
    // Refused, cut off or silent: all are reported alike.
  } finally {
    clearTimeout(watchdog);
  }
  return 'Lost the connection to the server.';
}

async function follow() {
  following.abort();
  const { signal } = following = new AbortController();
  const run = location.hash.slice(1);
  allRuns.hidden = !run;
  if (!token && document.documentElement.dataset.access === 'token') return askForToken('');
  login.hidden = true;
  forget.hidden = !token;
  view.replaceChildren();
  showLink('Connecting', 'neutral');
  let age = '';
  const heard = frame => {
    age = ` What you see is from ${new Date().toLocaleTimeString()}.`;
    show(frame);
  };
  while (!signal.aborted) {
    const problem = await listen(run ? `page/feed?run=${encodeURIComponent(run)}` : 'page/feed', signal, heard);
    if (!problem || signal.aborted) return;
    showLink('Offline', 'failed', `${problem}${age} Reconnecting…`);
    await new Promise(resolve => setTimeout(resolve, RETRY_MS));
  }
}

function navigate() {
  view.focus({ preventScroll: true });
  follow();
}

login.addEventListener('submit', event => {
  event.preventDefault();
  token = tokenField.value.trim();
  tokenField.value = '';
  withStorage(storage => storage.setItem('token', token));
  navigate();
});
forget.addEventListener('click', () => askForToken(''));
window.addEventListener('hashchange', navigate);
follow();
