"""The Datalog programs: each module holds its rules, and compiles their rows."""
