"""The normal form: every T-box as a few clause shapes over class names."""
