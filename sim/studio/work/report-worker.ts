import { serve } from './messages.js';
import { portJobs } from './port-runs.js';

serve(portJobs());
