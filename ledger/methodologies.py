from bondledger.ledger.base import LedgerBase


class Methodologies(LedgerBase):
    pass
