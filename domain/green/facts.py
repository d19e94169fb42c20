from typing_extensions import TypedDict


class GreenFacts(TypedDict, total=False):
    pass
