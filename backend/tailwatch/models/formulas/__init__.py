"""Formulas in formulaic's syntax and with its names. No part of one is ever run as Python."""

from tailwatch.models.formulas.design import Design
from tailwatch.models.formulas.learning import declare_design, learn_design
from tailwatch.models.formulas.parsing import Formula, parse_formula

__all__ = ["Design", "Formula", "declare_design", "learn_design", "parse_formula"]
