kind: footprints
source: IPCC AR5, Working Group III, Annex III, life-cycle medians
# gCO2e/kWh
rows:
  - {technology: onshore-wind, lifecycle: 11}
  - {technology: offshore-wind, lifecycle: 12}
  - {technology: solar-pv, lifecycle: 48}
  - {technology: rooftop-solar, lifecycle: 41}
  - {technology: concentrated-solar, lifecycle: 27}
  - {technology: hydro, lifecycle: 24}
  - {technology: geothermal, lifecycle: 38}
  - {technology: biomass, lifecycle: 230}
  - {technology: nuclear, lifecycle: 12}
  - {technology: marine-energy, lifecycle: 17}
