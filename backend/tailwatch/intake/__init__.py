"""Bytes to cells to typed, checked tables, with notices."""
