import { contextBridge, ipcRenderer, type IpcRendererEvent } from 'electron';
import { type Bridge, CALL_CHANNEL, EVENT_CHANNEL } from '../core/ipc/schema.ts';

const bridge: Bridge = {
  call: (name, request) => ipcRenderer.invoke(CALL_CHANNEL, name, request),
  listen(name, listener) {
    const onEvent = (_event: IpcRendererEvent, sent: string, json: string): void => {
      if (sent === name) listener(json);
    };
    ipcRenderer.on(EVENT_CHANNEL, onEvent);
    return () => void ipcRenderer.off(EVENT_CHANNEL, onEvent);
  },
};

contextBridge.exposeInMainWorld('nicety', bridge);
