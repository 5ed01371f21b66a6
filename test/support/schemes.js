import { schemeNames } from 'apatch';

/** These have another scheme's kernel and curves, so they tell a test of something else nothing new. */
const ALIKE = ['gregory-charrot', 'piper'];

export const distinctSchemes = schemeNames.filter((name) => !ALIKE.includes(name));
