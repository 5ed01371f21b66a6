import { installPackages } from './packages.js';

installPackages();
