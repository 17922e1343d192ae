// The least that Electron can cost: a window of Nicety's size that changes ten cells a second.
const { app, BrowserWindow, Menu } = require('electron');

app.setPath('userData', `${app.getPath('home')}/.cache/empty-window`);
Menu.setApplicationMenu(null);
void app
  .whenReady()
  .then(() => new BrowserWindow({ width: 1180, height: 740 }).loadFile(`${__dirname}/index.html`));
