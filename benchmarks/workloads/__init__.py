"""What is measured. A workload is a function from its settings to its races, by growing size."""
