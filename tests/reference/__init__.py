"""A slow, literal reading of the method, for the SQL to be tested against.

It shares no code with the product. Every figure is an exact Fraction, rounded only where the method
rounds: the metrics, a concentration's share and `target_value`. An average over nothing is None.
"""

from reference.analysis import Analysis, analyse
from reference.values import rounded

__all__ = ["Analysis", "analyse", "rounded"]
