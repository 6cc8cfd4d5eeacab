import '../styles/index.css';
import { render } from 'preact';
import { App } from './app';
import { startUp } from './files/launch';
import { listenForShortcuts } from './transport';

render(<App />, document.getElementById('workbench')!);
listenForShortcuts();
void startUp();
