"""Whole migrations, timed beside other reasoners on the same input, with every answer checked."""
