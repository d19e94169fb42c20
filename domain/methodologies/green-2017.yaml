# A reconstruction: it undoes the changes that the September 2018 methodology says it made.
# The earlier text itself was not consulted, and may have differed in other ways.
name: green-2017
extends: green-2018-09
description: >-
  The rules before September 2018, reconstructed from the changes that the 2018 text lists.
  Verdicts under them are this ledger's, not the Climate Bonds Initiative's.

# Without solar, pace and green-rating.
labels: [green, climate-awareness, climate, renewable-energy, energy-efficiency, environmental, esg, sdg, sustainability]

taxonomy:
  hydro:
    rule:
      - {when: {large_scale: true}, then: not-aligned}  # The only step that 2018 does not have.
      - {when: {controversial: true}, then: needs-review}
      - {when: {run_of_river: true}, then: aligned}
      - {when: {existing_reservoir: true}, then: aligned}
      - {when: {power_density: {above: 5}}, then: aligned}
      - {when: {power_density: stated}, then: needs-review}  # ours
      - otherwise: unknown  # ours
