"""The parts of `bench`: suites, their jobs, and the rows that these leave."""
