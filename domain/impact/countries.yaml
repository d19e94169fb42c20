kind: countries
source: bondledger country list; regions and tropics model-labelled
# `tropical` is left out where the tropics cross a country: there each project must say.
rows:
  - region: north-america
    tropical: false
    country: [BM, CA, GL, PM]
  - region: north-america
    country: [MX, US]
  - region: central-south-america
    tropical: false
    country: [FK, GS, UY]
  - region: central-south-america
    tropical: true
    country: [AG, AI, AW, BB, BL, BO, BQ, BZ, CO, CR, CU, CW, DM, DO, EC, GD, GF, GP, GT, GY, HN, HT, JM, KN, KY,
              LC, MF, MQ, MS, NI, PA, PE, PR, SR, SV, SX, TC, TT, VC, VE, VG, VI]
  - region: central-south-america
    country: [AR, BR, BS, CL, PY]
  - region: europe
    tropical: false
    country: [AD, AL, AT, AX, BA, BE, BG, CH, CY, CZ, DE, DK, EE, ES, FI, FO, FR, GB, GG, GI, GR, HR, HU, IE, IM,
              IS, IT, JE, LI, LT, LU, LV, MC, ME, MK, MT, NL, "NO", PL, PT, RO, RS, SE, SI, SJ, SK, SM, TR, VA, XK]
  - region: eurasia
    tropical: false
    country: [AM, AZ, BY, GE, KG, KZ, MD, RU, TJ, TM, UA, UZ]
  - region: middle-east
    tropical: false
    country: [BH, IL, IQ, IR, JO, KW, LB, PS, QA, SY]
  - region: middle-east
    tropical: true
    country: [YE]
  - region: middle-east
    country: [AE, OM, SA]
  - region: africa
    tropical: false
    country: [LS, MA, SZ, TN]
  - region: africa
    tropical: true
    country: [AO, BF, BI, BJ, CD, CF, CG, CI, CM, CV, DJ, ER, ET, GA, GH, GM, GN, GQ, GW, KE, KM, LR, MU, MW, NE,
              NG, RE, RW, SC, SD, SL, SN, SO, SS, ST, TD, TG, TZ, UG, YT, ZM, ZW]
  - region: africa
    country: [BW, DZ, EG, EH, LY, MG, ML, MR, MZ, NA, SH, ZA]
  - region: asia-oceania
    tropical: false
    country: [AF, BT, JP, KP, KR, MN, NF, NP, NZ, PK, PN]
  - region: asia-oceania
    tropical: true
    country: [AS, BN, CC, CK, CX, FJ, FM, GU, HK, ID, IO, KH, KI, LA, LK, MH, MO, MP, MV, MY, NC, NR, NU, PG, PH,
              PW, SB, SG, TH, TK, TL, TO, TV, VN, VU, WF, WS]
  - region: asia-oceania
    country: [AU, BD, CN, IN, MM, PF, TW]
