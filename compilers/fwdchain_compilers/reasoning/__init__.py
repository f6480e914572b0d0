"""What is asked of the reasoner, and how its models become answers."""
