from typing_extensions import TypedDict


class SlbFacts(TypedDict, total=False):
    pass
