// Python in a worker. The first message starts it, and it posts "loading" until it is "ready". For each later message
// it posts what the package emits, and then "ready" again. After "broken" it is of no further use.
import { boot } from "./boot.js";
import { DownloadError } from "./download.js";

/**
 * @param {string} kind
 * @param {object} [data]
 */
const post = (kind, data = {}) => postMessage({ kind, data });

/** @type {(kind: string, json: string) => void} */
const emit = (kind, json) => post(kind, JSON.parse(json));

/**
 * No message reaches a worker that is computing, and a static site can share no memory with it. But it can ask
 * whether the address of a blob still exists. So each request has such a ticket, which the page may revoke.
 * @param {string} ticket
 */
function isValid(ticket) {
  const question = new XMLHttpRequest();
  question.open("GET", ticket, false);
  try {
    question.send();
  } catch {
    return false;
  }
  return question.status === 200;
}

/** @param {unknown} error */
function postBroken(error) {
  if (error instanceof DownloadError) post("broken", { text: error.message, file: error.file });
  else post("broken", { text: `Python broke down in this browser: ${/** @type {Error} */ (error)?.message ?? error}.` });
}

onmessage = async ({ data: { files, suspect, sampleTicket } }) => {
  try {
    const session = await boot(files, suspect, (text) => post("loading", { text }));
    const ticketsWork = isValid(sampleTicket); // if a site's policy forbids them, each request runs to its end
    onmessage = ({ data: { request, ticket } }) => {
      try {
        session.answer(JSON.stringify(request), emit, () => !ticketsWork || isValid(ticket));
        post("ready");
      } catch (error) {
        postBroken(error);
      }
    };
    post("ready");
  } catch (error) {
    postBroken(error);
  }
};
