"""What a reader finds under each head of a table."""


def by_head(table):
    """The cells of each column, or the value of each quantity."""
    if table.lists_quantities:
        return dict(table.rows)
    return {head: [row[k] for row in table.rows] for k, head in enumerate(table.columns)}


def row_of(table, place, heads):
    """The cells of one row under some of the heads."""
    columns = by_head(table)
    return {head: columns[head][place] for head in heads}
