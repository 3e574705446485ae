"""The one exception that is meant for a person to read."""


class Refused(Exception):
    """Bad input, or something the rules do not allow. Nothing has been changed.

    Each problem is a whole sentence that names its cause. Forms, commands and the API show
    them as they are, so they must hold nothing their reader may not see.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)
