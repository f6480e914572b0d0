"""Bringing a store up to date after an edit. Start reading at `syncing.py`."""
