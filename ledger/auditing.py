from bondledger.ledger.base import LedgerBase


class Auditing(LedgerBase):
    pass
