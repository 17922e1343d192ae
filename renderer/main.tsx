import './shell/theme.css';
import './controls/controls.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.tsx';
import { connect } from './shell/connect.ts';
import { handleShortcut } from './shell/shortcuts.ts';

connect();
window.addEventListener('keydown', handleShortcut);

const root = document.getElementById('root');
if (root) createRoot(root).render(<App />);
