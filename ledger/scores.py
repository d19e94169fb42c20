from bondledger.ledger.lists import Lists


class Scores(Lists):
    pass
