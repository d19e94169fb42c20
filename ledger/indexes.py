from bondledger.ledger.scores import Scores


class Indexes(Scores):
    pass
