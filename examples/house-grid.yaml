name: house-grid
extends: green-2018-09
notice_days: 14
taxonomy:
  grid: {rule: aligned}
