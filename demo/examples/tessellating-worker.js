/* global self */
import { serveTessellation } from 'apatch';

serveTessellation(self);
