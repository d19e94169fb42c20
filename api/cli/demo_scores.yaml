# Every figure here is invented. None may be used for a real bond.
- kind: grid
  source: Demo grid factors (invented)
  rows:
    - {country: DE, year: 2020, intensity: 400}
    - {country: DE, year: 2030, intensity: 250}
    - {country: DE, year: 2040, intensity: 120}
    - {country: FR, year: 2020, intensity: 60}
    - {country: PL, year: 2020, intensity: 750}
    - {country: BR, year: 2020, intensity: 110}
    - {country: CL, year: 2020, intensity: 380}

- kind: footprints
  source: Demo footprints (invented)
  rows:
    - {technology: onshore-wind, indicator: water, lifecycle: 0.1, baseline: 2}
    - {technology: solar-pv, indicator: water, lifecycle: 0.4, baseline: 2}
    - {technology: hydro, indicator: water, lifecycle: 15, baseline: 2}
    - {technology: onshore-wind, indicator: waste, lifecycle: 3, baseline: 20}
    - {technology: solar-pv, indicator: waste, lifecycle: 6, baseline: 20}
    - {technology: industrial-efficiency, construction: 15, operation: 0, life_years: 12}
    - {technology: new-building, construction: 6, energy_use: 45, baseline_energy: 160, life_years: 40}
    - {technology: refurbishment, construction: 2, energy_use: 90, baseline_energy: 200, life_years: 25}
    - {technology: electric-rail, construction: 8, energy_use: 0.08, replaces: combustion-car, life_years: 30}
    - {technology: hybrid-bus, construction: 5, operation: 70, replaces: combustion-car, life_years: 12}
    - {technology: combustion-car, lifecycle: 170}
    - {technology: wastewater-treatment, construction: 30, energy_use: 0.4, baseline: 600, life_years: 30}
    - {technology: wastewater-treatment, indicator: water, lifecycle: 0, baseline: 900}

- kind: issuers
  source: Demo issuers (invented)
  rows:
    - {issuer: Gale Harbour Power (invented), sub_industry: Electric Utilities, country: DE,
       direct_cost: 20, indirect_cost: 30, revenue: 1000}
    - {issuer: Ember Ridge Energy (invented), sub_industry: Electric Utilities, country: PL,
       direct_cost: 400, indirect_cost: 90, revenue: 1000}
    - {issuer: Twin Rivers Hydro (invented), sub_industry: Electric Utilities, country: BR,
       direct_cost: 60, indirect_cost: 20, revenue: 800}
    - {issuer: Limestone Bay Cement (invented), sub_industry: Construction Materials, country: FR,
       direct_cost: 250, indirect_cost: 60, revenue: 900}
    - {issuer: Old Kiln Cement (invented), sub_industry: Construction Materials, country: PL,
       direct_cost: 300, indirect_cost: 80, revenue: 700}

- kind: sovereigns
  source: Demo sovereign intensities (invented)
  rows:
    - {country: DE, income_group: high, territorial: 200, imported: 90}
    - {country: FR, income_group: high, territorial: 130, imported: 80}
    - {country: CL, income_group: high, territorial: 330, imported: 70}
    - {country: BR, income_group: upper-middle, territorial: 500, imported: 40}

- kind: intensities
  source: Demo industry intensities (invented)
  rows:
    - {industry: [wind, solar], basis: evic, scope_1: 40, scope_2: 5, scope_3: 150}
    - {industry: [wind, solar], basis: revenue, scope_1: 120, scope_2: 15, scope_3: 450}
    - {industry: [wind, solar], basis: assets, scope_1: 30, scope_2: 4, scope_3: 110}
    - {industry: building, basis: evic, scope_1: 10, scope_2: 20, scope_3: 90}
    - {industry: passenger-rail, basis: evic, scope_1: 25, scope_2: 60, scope_3: 70}

- kind: products
  source: Demo product intensities (invented)
  rows:
    - {product: [wind, solar], company: Gale Harbour Power (invented), revenue_share: 40, intensity: 300}
    - {product: wind, company: Ember Ridge Energy (invented), revenue_share: 10, intensity: 800}
    - {product: fossil-power, company: Ember Ridge Energy (invented), revenue_share: 85, intensity: 7000}
    - {product: renewable-components, company: Bladeworks (invented), revenue_share: 90, intensity: 900}
    - {product: fossil-components, company: Boilerworks (invented), revenue_share: 70, intensity: 5200}

- kind: markets
  source: Demo market shares (invented)
  rows:
    - {product: [wind, solar], brown_share: 60}
    - {product: renewable-components, brown_share: 45}

- kind: legal-standards
  source: Demo legal standards (invented)
  rows:
    - {country: [DE, FR], high_standards: true}
