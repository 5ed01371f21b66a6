import { readModel } from '../parts/model-files.js';
import { serve } from './serve.js';

serve(readModel);
