"""A bond's projects, with what they leave unsaid filled in from the bond."""

from fractions import Fraction
from typing import NamedTuple

from bondledger.domain.facts import Facts
from bondledger.domain.impact.exact import exact, fill_shares
from bondledger.domain.impact.facts import Project

HOURS_A_YEAR = 8760


class Financed(NamedTuple):
    stated: Project
    share: Fraction
    country: str | None
    start_year: int | None
    stake: Fraction
    """From 0 to 1."""
    output: Fraction | None
    """A year's output of the whole project."""


def financed_projects(facts: Facts) -> list[Financed]:
    projects = facts.get("projects") or []
    issued = facts.get("issue_date")
    return [
        Financed(
            project,
            share,
            project.get("country") or (None if "region" in project else facts.get("country")),
            project.get("start_year") or (int(issued[:4]) if issued else None),
            _stake(project),
            _output(project),
        )
        for project, share in zip(projects, fill_shares([project.get("share") for project in projects]), strict=True)
    ]


def _stake(project: Project) -> Fraction:
    if stake := project.get("stake"):
        return exact(stake) / 100
    investment, value = project.get("investment"), project.get("project_value")
    return exact(investment) / exact(value) if investment and value else Fraction(1)


def _output(project: Project) -> Fraction | None:
    if output := project.get("annual_output"):
        return exact(output)
    capacity, factor = project.get("capacity_mw"), project.get("capacity_factor")
    return exact(capacity) * HOURS_A_YEAR * exact(factor) / 100 if capacity and factor else None
