kind: impact-method
source: bondledger impact method, after the one S&P Global describes for Trucost Green Bond Data (May 2022)
name: impact-1

# Earlier and later years use the grid factor of these.
first_grid_year: 2000
last_grid_year: 2050

# The most assumptions that a project may rest on at each level; any more is low. Ours.
confidence: {high: 0, moderate: 1}

# An issuer's reporting period of this length counts as a year; any other is scaled to one. Ours.
reporting_year: {least_days: 330, most_days: 400}

# Percent of the issuer score that comes from the rank among peers; the rest is the rank among all.
peer_weight: 70

# The equal weights for buildings and water are ours.
indicator_weights:
  energy: {carbon: 70, water: 20, waste: 10}
  power-technology: {carbon: 70, water: 20, waste: 10}
  buildings: {carbon: 50, water: 50}
  water: {carbon: 50, water: 50}
  efficiency: {carbon: 100}
  transport: {carbon: 100}

tiers:
  carbon-1: {score: 100, weight: 75}
  carbon-2: {score: 90, weight: 70}
  carbon-3: {score: 80, weight: 65}
  carbon-4: {score: 50, weight: 60}
  carbon-5: {score: 0, weight: 60}
  water-1: {score: 100, weight: 75}
  water-2: {score: 75, weight: 70}
  water-3: {score: 62.5, weight: 70}
  water-4: {score: 50, weight: 65}

governance:
  use_of_proceeds: [project_disclosure, aggregate_disclosure, eligible_share]
  process: [framework, criteria]
  management: [ringfenced, audited]
  reporting: [impact_reported, relevant_indicators]
