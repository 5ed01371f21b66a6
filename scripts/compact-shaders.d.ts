export const compactShaders: import('vite').Plugin;
