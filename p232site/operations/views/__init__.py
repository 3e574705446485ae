"""Health checks, error pages, the list of jobs and the rehearsal's mailbox."""
