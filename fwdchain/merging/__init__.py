"""`merge`: DL-Lite T-boxes that contradict each other, read, asked and written."""
