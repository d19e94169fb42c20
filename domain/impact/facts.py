from typing_extensions import TypedDict


class ImpactFacts(TypedDict, total=False):
    pass
