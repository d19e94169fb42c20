def run_sql(server, statement):
    """The first value of the result, if any. The server's own `psql` method fails under a path with a space."""
    import psycopg

    with psycopg.connect(server.get_uri(), autocommit=True) as connection:
        result = connection.execute(statement)
        return result.fetchone()[0] if result.description else None
