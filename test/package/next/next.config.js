// Server components run in the build, and any static server can then serve the pages.
export default { output: 'export' };
