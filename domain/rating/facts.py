from typing_extensions import TypedDict


class RatingFacts(TypedDict, total=False):
    pass


class RatingLine(TypedDict, total=False):
    """The fields of a line of proceeds that only the rating reads."""
