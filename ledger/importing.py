from bondledger.ledger.recording import Recording


class Importing(Recording):
    pass
