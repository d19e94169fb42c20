from bondledger.ledger.base import LedgerBase


class Worklist(LedgerBase):
    pass
