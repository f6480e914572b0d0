"""HermiT, in a process of its own. No Java object leaves this package."""
