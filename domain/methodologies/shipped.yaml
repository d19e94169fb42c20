# The day on which each shipped version was announced and took effect. The sources give only a month or a
# year, so the days are ours. A scheme's first version also applies to all earlier dates.
# A version comes after the one that it extends.
green-2018-09: 2018-09-01
green-2017: 2017-01-01
slb-2023-06: 2023-06-01
