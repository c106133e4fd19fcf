"""The steps that a derived series is made by. Their docstrings are the help on the form."""
