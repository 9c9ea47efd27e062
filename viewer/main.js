// Loads the trace, and hands it to the panes.
import { CallsTab } from './calls/pane.js';
import { loadTrace } from './data/trace.js';
import { addControls } from './moving/controls.js';
import { addTimeline } from './moving/timeline.js';
import { addTitle } from './moving/title.js';
import { OutputTab } from './output/pane.js';
import { PicturePane } from './picture/pane.js';
import { firstStepToShow, followAddress } from './shell/address.js';
import { byId } from './shell/dom.js';
import { listenToKeys } from './shell/keys.js';
import { Session } from './shell/session.js';
import { Tabs } from './shell/tabs.js';
import { restoreTheme } from './shell/theme.js';
import { SourcePane } from './source/pane.js';
import { StatePane } from './state/pane.js';

async function start() {
  restoreTheme();
  const trace = await loadTrace();
  const session = new Session(trace, firstStepToShow(trace));
  const tabs = new Tabs();
  followAddress(session);
  addControls(session);
  addTimeline(session);
  new OutputTab(session, tabs);
  new CallsTab(session, tabs);
  new SourcePane(session, tabs);
  new StatePane(session, tabs);
  new PicturePane(session);
  addTitle(session);
  listenToKeys();
  tabs.show('Output');
  session.listen(() => tabs.draw());
  Object.assign(window, { ctrace: session }); // for the console, and for tests
  document.body.dataset.state = 'ready';
}

start().catch((error) => {
  byId('status').textContent = `This trace cannot be shown: ${error.message}`;
  document.body.dataset.state = 'failed';
  throw error;
});
