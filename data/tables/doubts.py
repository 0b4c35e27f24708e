"""The guesses made in reading that the user should check."""

from wagerigidity.estimation.common import Argument
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.warnings import doubt


class Doubts(list[Notice]):
    def add(self, text: str, *remedy: Argument) -> None:
        """Once, though a table may be read many times and each histogram may raise the same doubt."""
        notice = doubt(text, *remedy)
        if notice not in self:
            self.append(notice)
