"""The application: the dashboard, the command line, the job queue and the study store."""
