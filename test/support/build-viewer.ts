import { serveViewer } from './browser.ts';

/** Builds and serves the viewer once, for all the tests that open it. They find it by `inject('site')`. */
export default async function buildViewer({ provide }) {
  const { close, ...site } = await serveViewer();
  provide('site', site);
  return close;
}
