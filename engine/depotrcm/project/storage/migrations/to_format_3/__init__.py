"""From format 2, which read its books afresh at each opening, to facts with ids."""
