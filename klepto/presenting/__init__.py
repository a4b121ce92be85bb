"""What notebooks show: the plot style, diagrams, explorers and computed sentences."""

from klepto.presenting._text import say, show

__all__ = ["say", "show"]
