import { serve } from './messages.js';
import { studioJobs } from './studio-jobs.js';

serve(studioJobs());
