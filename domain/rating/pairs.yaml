kind: pairs
source: bondledger product pairs, after the ISS STOXX Sustainability Bond Rating (April 2026)
rows:
  - product: [biomass, geothermal, hydro, nuclear, solar, wind, other-renewables]
    kind: solution
    replaces: fossil-power
  - product: [electric-vehicles, hybrid-vehicles, mass-transport]
    kind: solution
    replaces: combustion-vehicles
  - product: [renewable-components, solar-components, wind-components]
    kind: enabler
    replaces: fossil-components
  - product: [charging-systems, clean-transport-components, hydrogen-transport-components]
    kind: enabler
    replaces: combustion-vehicle-components
