"""Running a job: under limits, in other processes, on other machines. Nothing here knows what the job is."""
